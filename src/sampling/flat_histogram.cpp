#include "sampling/flat_histogram.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace spherenuc {

void TransitionMatrix::add(Trial kind, int particles, float change) {
  if (kind == displace) return;
  const double ratio = kind == insert ? activity_ / (particles + 1) : particles / activity_;
  double* sum = sums_->data() + columns * (particles - lowest_) + (kind == insert ? 0 : 2);
  const double exponent = -change / temperature_;
  if (exponent > -60) sum[0] += std::min(1.0, ratio * std::exp(exponent));
  sum[1] += 1;
}

void TransitionMatrix::fade() {
  for (double& sum : *sums_) sum /= 2;
}

std::vector<double> TransitionMatrix::flat_weights() const {
  const std::size_t size = sums_->size() / columns;
  std::vector<std::optional<double>> slopes;
  for (std::size_t n = 0; n + 1 < size; ++n) {
    const double* up = sums_->data() + columns * n;
    const double* down = up + columns + 2;
    slopes.emplace_back();
    if (up[1] == 0 || down[1] == 0) continue;
    // A rate is the mean of rare large terms. Until a tenth of a success has been seen, assume
    // that much: the estimate then moves gradually as trials fail, and never jumps to an extreme.
    const auto rate = [](const double* sum) { return std::max(sum[0], 0.1) / sum[1]; };
    slopes.back() = std::log(rate(up) / rate(down));
  }

  // Outside the visited range, lean outwards: unknown numbers are then tried soon.
  constexpr double lean = 1;
  const auto known = [](const std::optional<double>& slope) { return slope.has_value(); };
  const auto first_known = std::find_if(slopes.begin(), slopes.end(), known);
  std::vector<double> weights(size);
  double guess = first_known == slopes.end() ? 0 : first_known->value_or(0) + lean;
  for (std::size_t n = 0; n + 1 < size; ++n) {
    const double slope = slopes[n].value_or(guess);
    weights[n + 1] = weights[n] + slope;
    if (slopes[n]) guess = slope - lean;
  }
  return weights;
}

}  // namespace spherenuc
