#ifndef STATS_H
#define STATS_H

#include <stddef.h>

/* The mean of no values is 0. */
double stats_mean(const int *values, size_t count);

#endif
