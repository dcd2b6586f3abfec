#pragma once

#include <vector>

// The mean of no values is 0.
double stats_mean(const std::vector<int> &values);
