/* This file has a main of its own: run it to run the tests. */
#include <assert.h>
#include <stdio.h>

#include "stats.h"

int main(void) {
    int values[] = {1, 2, 6};

    assert(stats_mean(values, 3) == 3);
    assert(stats_mean(values, 0) == 0);
    puts("All tests passed");
    return 0;
}
