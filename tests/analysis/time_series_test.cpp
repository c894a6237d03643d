#include "analysis/time_series.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <random>

#include "analysis/stopping.hpp"
#include "toy_fluid.hpp"

namespace spherenuc::test {
namespace {

BlockTrend trend_of(const std::vector<double>& means) {
  const std::size_t count = means.size();
  const double sum = std::accumulate(means.begin(), means.end(), 0.0);
  std::vector<double> replicates(count);
  for (std::size_t j = 0; j < count; ++j) replicates[j] = (sum - means[j]) / (count - 1);
  return block_trend(sum / count, replicates, std::vector(count, TimeBlock{0, 0, 0, 1.0 / count}));
}

TEST(Jackknife, OfAMeanIsItsStandardError) {
  const std::vector<double> replicates{11 / 3.0, 10 / 3.0, 8 / 3.0, 7 / 3.0};  // Of 1, 2, 4, 5.
  const std::vector factors(4, 0.75);
  EXPECT_NEAR(jackknife(3, replicates, factors).error, std::sqrt(10.0 / 3 / 4), 1e-12);
  EXPECT_TRUE(std::isnan(jackknife(3, std::vector{1.0, 2.0, missing, 4.0}, factors).error));
}

TEST(CorrelationTime, OfAnAutoregressionIsKnown) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  std::vector<double> series{0};
  while (series.size() < 400000) series.push_back(0.9 * series.back() + normal(random));
  // (1 + r) / (2 (1 - r)); a sum over M lags has the relative error sqrt(4 M / length).
  EXPECT_NEAR(correlation_time(series), 9.5, 4.5 * 9.5 * std::sqrt(4 * 50 / 4e5));
}

TEST(BlockTrend, RarelyAlarmsOnIndependentBlocksAndSeesADrift) {
  std::mt19937_64 random(2);
  std::normal_distribution<double> normal;
  for (const int count : {8, 24}) {
    int false_alarms = 0, seen = 0;
    for (int trial = 0; trial < 2000; ++trial) {
      std::vector<double> means(count);
      for (double& mean : means) mean = normal(random);
      false_alarms += trend_of(means).correlated() || trend_of(means).drifts();
      for (int j = count / 2; j < count; ++j) means[j] += 6;
      seen += trend_of(means).drift > 4;
    }
    EXPECT_LT(false_alarms, 60);
    EXPECT_GT(seen, 1900);
  }
}

TEST(TimeBlocks, AShortLastBlockJoinsTheOneBefore) {
  const auto blocks = time_blocks(ToyFluid{}.run({plain_state(0.4, 10)}, 16 * 256 + 3, 1));
  ASSERT_EQ(blocks.size(), 16U);
  EXPECT_EQ(blocks.back().last, 17U);
  EXPECT_DOUBLE_EQ(blocks.back().share, 259.0 / 4099);
}

TEST(TimeBlocks, AreFewerWhenTheRunIsSlow) {
  RunFile run = ToyFluid{}.run({plain_state(0.4, 10)}, 24 * 128, 1);
  EXPECT_EQ(time_blocks(run).size(), 24U);
  for (TracePoint& point : run.states[0].measured.trace)
    point.energy = std::sin(point.step / 200.0);
  EXPECT_EQ(time_blocks(run).size(), 8U);
}

TEST(Stopping, ChecksComeAQuarterApartWhateverTheCeiling) {
  RunDescription run;
  run.target = ErrorTarget{};
  std::vector<int> rounds;
  for (int round = 0; round < 160; ++round) {
    if (is_check_round(run, round)) rounds.push_back(round);
  }
  EXPECT_EQ(rounds, (std::vector{64, 80, 100, 125, 156}));
}

TEST(Stopping, NeedsSeveralChecksThatAgree) {
  const ErrorTarget target{ErrorTarget::Quantity::barrier, 0.1};
  EXPECT_TRUE(target_reached(target, {{64, 0.12}, {80, 0.11}, {100, 0.09}}));
  EXPECT_FALSE(target_reached(target, {{80, 0.01}, {100, 0.01}}));
  EXPECT_FALSE(target_reached(target, {{64, 0.2}, {80, 0.18}, {100, 0.05}}));  // Luck.
  EXPECT_FALSE(target_reached(target, {{64, 0.05}, {80, 0.05}, {100, 0.11}}));
  EXPECT_FALSE(target_reached(target, {{64, 0.01}, {80, missing}, {100, 0.01}}));
}

TEST(Stopping, TrustsOnlyARunThatHasMixed) {
  for (const auto quantity : {ErrorTarget::Quantity::barrier, ErrorTarget::Quantity::activity}) {
    const auto error_of = [&](RunFile run) {
      run.input.target = ErrorTarget{quantity, 0.1};
      return trusted_error(run);
    };
    RunFile run = ToyFluid{}.run(umbrella_windows(0, 130, 10), 2000, 1);
    EXPECT_GT(error_of(run), 0);
    for (StateRecord& state : run.states) {
      for (TracePoint& point : state.measured.trace) point.energy = std::sin(point.step / 200.0);
    }
    EXPECT_TRUE(std::isnan(error_of(run)));
    EXPECT_TRUE(std::isnan(error_of(ToyFluid{}.run(umbrella_windows(0, 130, 60), 2000, 1))));
    EXPECT_TRUE(std::isnan(error_of(ToyFluid{}.run(umbrella_windows(0, 130, 10), 0, 1))));
  }
}

}  // namespace
}  // namespace spherenuc::test
