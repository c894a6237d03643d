// Time per move of the textbook kernel and of the product's sampler, at R = 7 and T = 0.40.
#include <benchmark/benchmark.h>

#include <cmath>
#include <numbers>

#include "sampling/state_sampler.hpp"
#include "spherenuc/sampling/replica.hpp"
#include "textbook.hpp"

namespace {

using namespace spherenuc;

constexpr double radius = 7, temperature = 0.40;
const double side = radius * std::sqrt(4 * std::numbers::pi);

PairEnergy pair() { return {lennard_jones(), 2.23, Truncation::force_shift}; }

State canonical(int particles) { return {temperature, {}, particles, {}, {}}; }
State window(double target) { return {temperature, 20.9, 0, Umbrella{target}, {}}; }
State flat(int lowest, int highest) {
  return {temperature, 20.9, 0, {}, FlatWindow{lowest, highest}};
}

void textbook(benchmark::State& timer) {
  // It starts from the product's equilibrium, which would take it long to reach.
  Replica replica(make_surface("sphere", radius), pair(),
                  canonical(static_cast<int>(timer.range(0))), 1);
  replica.equilibrate(5'000'000);
  Textbook simulation(radius, temperature, replica.positions());
  simulation.equilibrate(300'000);
  constexpr std::int64_t steps = 20'000;
  while (timer.KeepRunningBatch(steps)) timer.counters["acceptance"] = simulation.run(steps);
  timer.counters["energy"] = simulation.energy();
}
BENCHMARK(textbook)->Arg(520)->Arg(250)->Arg(60);

/// Whole rounds of production, with cluster analysis and histograms.
void sampler(benchmark::State& timer, const char* shape, double size, const State& state) {
  SamplingOptions options;
  options.moves = default_moves(state.activity.has_value());
  options.equilibration_rounds = 250;
  StateSampler sampler(make_model(make_surface(shape, size), pair(), 1.5), options, {state}, 0);
  std::int64_t round = 0;
  while (round < options.equilibration_rounds) sampler.run_round(round++);
  while (timer.KeepRunningBatch(options.round_steps)) {
    timer.counters["energy"] = sampler.run_round(round++).energy;
  }
}
BENCHMARK_CAPTURE(sampler, liquid, "sphere", radius, canonical(520));
BENCHMARK_CAPTURE(sampler, droplet, "sphere", radius, canonical(250));
BENCHMARK_CAPTURE(sampler, gas, "sphere", radius, canonical(60));
BENCHMARK_CAPTURE(sampler, plane, "plane", side, canonical(520));
BENCHMARK_CAPTURE(sampler, umbrella, "sphere", radius, window(250));
BENCHMARK_CAPTURE(sampler, flat, "sphere", radius, flat(280, 330));

}  // namespace

BENCHMARK_MAIN();
