#include "theory/least_squares.hpp"

#include <Eigen/Core>
#include <cmath>
#include <limits>
#include <unsupported/Eigen/LevenbergMarquardt>

namespace spherenuc::theory {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

template <class Dense>
auto span_of(Dense& dense) {
  return std::span(dense.data(), static_cast<std::size_t>(dense.size()));
}

/// The problem as Eigen takes it.
struct Functor : Eigen::DenseFunctor<double> {
  Functor(const Residuals& function, std::size_t count, std::size_t unknowns)
      : DenseFunctor(static_cast<int>(unknowns), static_cast<int>(count)), residuals(function) {}

  int operator()(const VectorXd& x, VectorXd& result) const {
    residuals(span_of(x), span_of(result), {});
    if (!result.allFinite()) result.setConstant(1e30);  // So that the step is shortened.
    return 0;
  }

  int df(const VectorXd& x, MatrixXd& jacobian) const {
    VectorXd unused(values());
    jacobian.setZero(values(), inputs());
    residuals(span_of(x), span_of(unused), span_of(jacobian));
    return jacobian.allFinite() ? 0 : -1;
  }

  const Residuals& residuals;
};

}  // namespace

Minimum least_squares(const Residuals& residuals, std::size_t count, std::vector<double> start) {
  Functor functor(residuals, count, start.size());
  VectorXd x = VectorXd::Map(start.data(), functor.inputs()), first(functor.values());
  residuals(start, span_of(first), {});
  if (!first.allFinite()) return {start, std::numeric_limits<double>::infinity(), false};
  if (start.empty()) return {start, first.squaredNorm(), true};

  Eigen::LevenbergMarquardt<Functor> solver(functor);
  solver.setFtol(1e-10);
  solver.setXtol(1e-10);
  solver.setMaxfev(300);
  using namespace Eigen::LevenbergMarquardtSpace;
  const Status status = solver.minimize(x);
  return {{x.data(), x.data() + x.size()},
          solver.fnorm() * solver.fnorm(),
          status != ImproperInputParameters && status != TooManyFunctionEvaluation &&
              status != UserAsked};
}

std::vector<bool> undetermined(const Residuals& residuals, std::size_t count,
                               const std::vector<double>& x) {
  const Functor functor(residuals, count, x.size());
  MatrixXd jacobian;
  functor.df(VectorXd::Map(x.data(), functor.inputs()), jacobian);
  const auto rank = [](const MatrixXd& columns) {
    Functor::QRSolver qr(columns);
    return qr.setThreshold(1e-7).rank();
  };
  for (Eigen::Index i = 0; i < jacobian.cols(); ++i) jacobian.col(i).normalize();
  // A parameter is undetermined if the others span as much without it.
  std::vector<bool> result(x.size());
  if (x.empty()) return result;
  const Eigen::Index full = rank(jacobian);
  for (Eigen::Index i = 0; full < jacobian.cols() && i < jacobian.cols(); ++i) {
    MatrixXd others = jacobian;
    others.col(i).setZero();
    result[i] = rank(others) == full;
  }
  return result;
}

}  // namespace spherenuc::theory
