#pragma once

#include <string>

namespace spherenuc {

/// Makes SIGTERM, SIGINT and SIGUSR1 raise a flag, and turns the signals of a failed write
/// (SIGPIPE, SIGXFSZ) into ordinary errors.
void catch_signals();

/// The latest signal caught, or 0.
int caught_signal();

std::string signal_name(int number);

}  // namespace spherenuc
