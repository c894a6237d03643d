// The mean energy of hard discs with a Yukawa attraction on a sphere.
//   own_potential [PARTICLES]
#include <cmath>
#include <iostream>
#include <memory>
#include <spherenuc/sampling/replica.hpp>
#include <string>

class HardCoreYukawa : public spherenuc::Potential {
 public:
  double energy(double r) const override { return -std::exp(-3 * (r - 1)) / r; }
  double core() const override { return 1; }
  double diameter() const override { return 1.1; }
};

int main(int argc, char** argv) try {
  const spherenuc::PairEnergy pair(std::make_shared<HardCoreYukawa>(), 2.5,
                                   spherenuc::Truncation::shift);
  spherenuc::State state;
  state.temperature = 0.5;
  state.particles = argc > 1 ? std::stoi(argv[1]) : 20;
  spherenuc::Replica replica(spherenuc::make_surface("sphere", 2), pair, state, /*seed=*/1);

  replica.equilibrate(200'000);
  constexpr int samples = 20'000;
  double sum = 0;
  for (int i = 0; i < samples; ++i) {
    replica.advance(100);
    sum += replica.observe().energy;
  }
  std::cout << "mean energy " << sum / samples << '\n';
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
