#include "textbook.hpp"

#include <algorithm>
#include <cmath>

namespace {

constexpr double cutoff = 2.23;
const double energy_at_cutoff = std::pow(cutoff, -12) - 2 * std::pow(cutoff, -6);
const double slope_at_cutoff = 12 * (std::pow(cutoff, -7) - std::pow(cutoff, -13));

}  // namespace

// A layer of empty cells all round spares the loop any test of bounds.
Textbook::Textbook(double radius, double temperature, const spherenuc::Configuration& start)
    : radius_(radius),
      temperature_(temperature),
      cells_per_length_(std::floor(2 * radius / cutoff) / (2 * radius)),
      side_(static_cast<int>(2 * radius / cutoff) + 2),
      head_(side_ * side_ * side_, -1),
      next_(start.size()) {
  for (const spherenuc::Point p : start) {
    positions_.push_back({p.x, p.y, p.z});
    link(static_cast<int>(positions_.size()) - 1);
  }
}

int Textbook::cell_of(const Vector& p) const {
  int cell = 0;
  for (const double x : p) {
    cell =
        cell * side_ + 1 + std::min(side_ - 3, static_cast<int>((x + radius_) * cells_per_length_));
  }
  return cell;
}

void Textbook::link(int particle) {
  int& head = head_[cell_of(positions_[particle])];
  next_[particle] = head;
  head = particle;
}

void Textbook::unlink(int particle) {
  int* entry = &head_[cell_of(positions_[particle])];
  while (*entry != particle) entry = &next_[*entry];
  *entry = next_[particle];
}

double Textbook::energy_at(const Vector& p, int self) const {
  const int centre = cell_of(p);
  double sum = 0;
  for (int a = -1; a <= 1; ++a) {
    for (int b = -1; b <= 1; ++b) {
      for (int c = -1; c <= 1; ++c) {
        for (int j = head_[centre + (a * side_ + b) * side_ + c]; j >= 0; j = next_[j]) {
          const Vector& q = positions_[j];
          const double dx = p[0] - q[0], dy = p[1] - q[1], dz = p[2] - q[2];
          const double s = dx * dx + dy * dy + dz * dz;
          if (j == self || s >= cutoff * cutoff) continue;
          const double attraction = 1 / (s * s * s);
          sum += attraction * (attraction - 2) - energy_at_cutoff -
                 (std::sqrt(s) - cutoff) * slope_at_cutoff;
        }
      }
    }
  }
  return sum;
}

double Textbook::run(std::int64_t steps) {
  std::uniform_real_distribution<double> uniform(0, 1);
  std::uniform_int_distribution<int> any_particle(0, static_cast<int>(positions_.size()) - 1);
  std::int64_t accepted = 0;
  for (std::int64_t step = 0; step < steps; ++step) {
    const int i = any_particle(generator_);
    double a = 0, b = 0, s = 1;
    while (s >= 1) {
      a = 2 * uniform(generator_) - 1;
      b = 2 * uniform(generator_) - 1;
      s = a * a + b * b;
    }
    const Vector& from = positions_[i];
    const double ring = 2 * step_ * std::sqrt(1 - s);
    Vector to{from[0] + a * ring, from[1] + b * ring, from[2] + step_ * (1 - 2 * s)};
    const double scale = radius_ / std::sqrt(to[0] * to[0] + to[1] * to[1] + to[2] * to[2]);
    for (double& x : to) x *= scale;
    const double change = energy_at(to, i) - energy_at(from, i);
    if (change > 0 && uniform(generator_) >= std::exp(-change / temperature_)) continue;
    const bool crosses = cell_of(to) != cell_of(from);
    if (crosses) unlink(i);
    positions_[i] = to;
    if (crosses) link(i);
    ++accepted;
  }
  return static_cast<double>(accepted) / static_cast<double>(steps);
}

void Textbook::equilibrate(std::int64_t steps) {
  for (constexpr std::int64_t some = 10000; steps > 0; steps -= some) {
    step_ = std::min(2.0, step_ * std::exp(run(some) - 0.25));
  }
}

double Textbook::energy() const {
  double sum = 0;
  for (std::size_t i = 0; i < positions_.size(); ++i) {
    sum += energy_at(positions_[i], static_cast<int>(i));
  }
  return sum / 2;
}
