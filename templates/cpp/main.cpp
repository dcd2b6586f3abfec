#include <iostream>

#include "stats.hpp"

int main() {
    std::vector<int> marks{62, 75, 91, 48};
    std::cout << "The mean is " << stats_mean(marks) << '\n';
}
