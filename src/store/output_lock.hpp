#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <thread>

#include "store/disk.hpp"

namespace spherenuc {

/// Keeps two live jobs from writing one output, by way of the file <output>.lock.
///
/// The kernel frees a lock when its holder dies. But cluster file systems may have no locks, or
/// locks that only one node sees. So the holder also writes its name and a count that rises every
/// second into the file, and a newcomer that cannot trust the lock watches whether the count moves.
class OutputLock {
 public:
  /// Throws InputError if another job is alive, or the file cannot be made.
  explicit OutputLock(const std::filesystem::path& output);
  ~OutputLock();

  /// False if the file system refused to lock.
  bool locks_work() const { return locks_work_; }

  /// Whether another job has taken this one for dead. If so, `confirm` throws std::runtime_error.
  bool taken_over() const;
  void confirm() const;

 private:
  void lock();
  bool holder_is_alive() const;
  void beat();
  [[noreturn]] void refuse() const;

  std::filesystem::path output_, path_;
  std::string name_;
  std::optional<disk::Descriptor> file_;
  bool locks_work_ = true;
  long beats_ = 0;
  std::jthread heart_;
};

}  // namespace spherenuc
