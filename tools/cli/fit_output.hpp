#pragma once

#include "fit_input.hpp"
#include "theory/theories.hpp"

namespace spherenuc::cli {

/// Prints the result, and on standard error the warnings of both the input and the fit.
void print_fit(const FitInput& input, const theory::Fit& fit, Format format);
void print_fit(const FitInput& input, const theory::CriticalRadiusFit& fit, Format format);

}  // namespace spherenuc::cli
