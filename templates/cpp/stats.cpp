#include "stats.hpp"

#include <numeric>

double stats_mean(const std::vector<int> &values) {
    if (values.empty()) return 0;
    return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}
