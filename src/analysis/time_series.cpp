#include "analysis/time_series.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace spherenuc {
namespace {

/// Blocks this many correlation times long give errors that are at most 7% too small.
constexpr double correlation_times_per_block = 8;
constexpr std::size_t fewest_blocks = 8;

/// The samples in each stored block, from whichever histogram was read.
std::vector<double> block_samples(const Measurements& measured) {
  std::vector<double> samples;
  for (const auto& block :
       measured.largest_cluster.empty() ? measured.particles_energy : measured.largest_cluster) {
    samples.push_back(0);
    for (const Bin& bin : block) samples.back() += static_cast<double>(bin.count);
  }
  return samples;
}

}  // namespace

double correlation_time(std::span<const double> series) {
  const std::size_t length = series.size();
  const double mean = std::accumulate(series.begin(), series.end(), 0.0) / length;
  const auto covariance = [&](std::size_t lag) {
    double sum = 0;
    for (std::size_t i = lag; i < length; ++i) sum += (series[i] - mean) * (series[i - lag] - mean);
    return sum;
  };
  const double variance = covariance(0);
  if (!(variance > 0)) return 0.5;
  double time = -0.5;
  for (std::size_t lag = 0; lag + 1 < length; lag += 2) {
    const double pair = covariance(lag) + covariance(lag + 1);
    if (pair <= 0) break;
    time += pair / variance;
  }
  return std::max(time, 0.5);
}

double correlation_steps(const std::vector<TracePoint>& trace) {
  if (trace.size() < 8) return missing;
  std::array<std::vector<double>, 3> series;
  for (const TracePoint& point : trace) {
    series[0].push_back(point.particles);
    series[1].push_back(point.largest);
    series[2].push_back(point.energy);
  }
  double longest = 0;
  for (const auto& one : series) longest = std::max(longest, correlation_time(one));
  return longest * static_cast<double>(trace.back().step - trace.front().step) / (trace.size() - 1);
}

double correlation_times_sampled(const RunFile& run) {
  std::vector<double> lengths;
  for (const StateRecord& state : run.states) {
    const auto& trace = state.measured.trace;
    const double steps = correlation_steps(trace);
    if (steps > 0) lengths.push_back(static_cast<double>(trace.back().step) / steps);
  }
  if (lengths.empty()) return missing;
  std::sort(lengths.begin(), lengths.end());
  return lengths[lengths.size() / 4];
}

std::vector<TimeBlock> time_blocks(const RunFile& run, std::size_t most) {
  if (run.states.empty()) return {};
  const std::vector<double> samples = block_samples(run.states.front().measured);
  std::size_t whole = samples.size();
  if (whole > 1 && samples.back() < samples.front() / 2) --whole;
  if (whole < 2) return {};

  std::size_t count = std::min(whole, std::max(most, fewest_blocks));
  const double affordable = correlation_times_sampled(run) / correlation_times_per_block;
  if (affordable < count) {
    count = std::min(count, std::max(static_cast<std::size_t>(affordable), fewest_blocks));
  }
  const double total = std::accumulate(samples.begin(), samples.end(), 0.0);
  std::vector<TimeBlock> blocks;
  for (std::size_t j = 0; j < count; ++j) {
    TimeBlock block{0, j * whole / count, j + 1 < count ? (j + 1) * whole / count : samples.size()};
    for (std::size_t b = block.first; b < block.last; ++b) block.share += samples[b] / total;
    blocks.push_back(block);
  }
  return blocks;
}

std::vector<double> jackknife_factors(const std::vector<TimeBlock>& blocks) {
  std::vector<double> factors;
  factors.reserve(blocks.size());
  for (const TimeBlock& block : blocks) factors.push_back(1 - block.share);
  return factors;
}

BlockTrend block_trend(double value, std::span<const double> replicates,
                       const std::vector<TimeBlock>& blocks) {
  const std::size_t count = blocks.size();
  if (count < 6) return {};
  // A block of share w that alone would give value + d moves its replicate by -d w / (1 - w).
  // Its residual d sqrt(w) has the same variance whatever its length.
  std::vector<double> residual(count);
  std::vector<int> half(count);
  std::array<double, 2> sum{}, weight{};
  double elapsed = 0, squares = 0, products = 0;
  for (std::size_t j = 0; j < count; ++j) {
    const double share = blocks[j].share;
    const bool follows = j > 0 && blocks[j - 1].run == blocks[j].run;
    if (!follows) elapsed = 0;
    residual[j] = (value - replicates[j]) * (1 - share) / std::sqrt(share);
    half[j] = elapsed + share / 2 > 0.5;
    elapsed += share;
    sum[half[j]] += residual[j] * std::sqrt(share);
    weight[half[j]] += share;
    squares += residual[j] * residual[j];
    if (follows) products += residual[j] * residual[j - 1];
  }
  if (!(std::sqrt(squares) > 1e-10 * std::abs(value))) return {};  // Constant, or missing.
  double scatter = 0;
  for (std::size_t j = 0; j < count; ++j) {
    const double expected = sum[half[j]] / weight[half[j]] * std::sqrt(blocks[j].share);
    scatter += (residual[j] - expected) * (residual[j] - expected) / (count - 2);
  }
  const double difference = sum[1] / weight[1] - sum[0] / weight[0];
  return {(products / squares + 1.0 / count) * std::sqrt(count + 2.0),
          difference / std::sqrt(scatter * (1 / weight[0] + 1 / weight[1]))};
}

}  // namespace spherenuc
