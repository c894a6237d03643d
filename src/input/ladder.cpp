#include "input/ladder.hpp"

#include <algorithm>
#include <cmath>

#include "input/limits.hpp"

namespace spherenuc {
namespace {

/// A window's distribution of n_max has the width sqrt(T / strength); targets are this many apart.
constexpr double widths_between_targets = 2;

/// The most gas, per site, that a canonical droplet is taken to lose particles to.
constexpr double densest_gas = 0.25;

constexpr double particles_per_flat_window = 40;

}  // namespace

std::vector<double> linear_ladder(double from, double to, int count) {
  std::vector<double> values(count, to);
  for (int i = 0; i + 1 < count; ++i) values[i] = from + (to - from) * i / (count - 1);
  return values;
}

double beyond_liquid(double sites, double temperature) {
  const double density = std::clamp(0.97 + 1.5 * (0.40 - temperature), 0.97, 1.10);
  return std::min<double>(sites * density, limits::particles);
}

TargetPlan plan_targets(double sites, double temperature, double strength,
                        std::optional<int> canonical_particles) {
  double from = 0, to = beyond_liquid(sites, temperature);
  if (canonical_particles) {
    to = std::max(0, *canonical_particles - 2);
    from = std::clamp(*canonical_particles - densest_gas * sites, 0.0, to);
  }
  const double spacing = widths_between_targets * std::sqrt(temperature / strength);
  return {from, to, std::ceil((to - from) / spacing) + 1};
}

int flat_window_count(int from, int to) {
  return std::clamp<int>(std::lround((to - from) / particles_per_flat_window), 1, limits::states);
}

std::vector<FlatWindow> flat_windows(int from, int to, int count) {
  if (count == 1) return {{from, to}};
  // range = width + (count - 1) * 2/3 width. A width of 3 is the least whose third is a whole step.
  const int width = std::max(3, static_cast<int>(std::ceil(3.0 * (to - from) / (2 * count + 1))));
  if (to - from - width < count - 1) return {};
  std::vector<FlatWindow> windows;
  for (const double start : linear_ladder(from, to - width, count)) {
    const auto lowest = static_cast<int>(std::lround(start));
    windows.push_back({lowest, lowest + width});
  }
  return windows;
}

}  // namespace spherenuc
