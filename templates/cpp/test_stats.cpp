// This file has a main of its own: run it to run the tests.
#include <cassert>
#include <iostream>

#include "stats.hpp"

int main() {
    assert(stats_mean({1, 2, 6}) == 3);
    assert(stats_mean({}) == 0);
    std::cout << "All tests passed\n";
}
