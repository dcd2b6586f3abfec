#include <stdio.h>

#include "stats.h"

int main(void) {
    int marks[] = {62, 75, 91, 48};
    size_t count = sizeof marks / sizeof marks[0];

    printf("The mean is %.1f\n", stats_mean(marks, count));
    return 0;
}
