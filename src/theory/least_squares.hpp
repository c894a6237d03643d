#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

namespace spherenuc::theory {

/// Fills the residuals at x and, unless it is empty, the Jacobian: column after column, all zero on
/// entry. A residual that is not finite marks x as forbidden.
using Residuals = std::function<void(std::span<const double> x, std::span<double> residuals,
                                     std::span<double> jacobian)>;

struct Minimum {
  std::vector<double> x;
  double sum_of_squares = 0;  ///< Infinite if the start was forbidden.
  bool converged = false;
};

/// Minimises the sum of `count` squared residuals by Levenberg-Marquardt.
Minimum least_squares(const Residuals& residuals, std::size_t count, std::vector<double> start);

/// Which components of x can change together without changing the residuals.
std::vector<bool> undetermined(const Residuals& residuals, std::size_t count,
                               const std::vector<double>& x);

}  // namespace spherenuc::theory
