// Runs independent tasks on threads. The calling thread alone reports progress and looks for an
// interrupt; workers only watch a flag.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <thread>

namespace limitvol {

class Interrupted : public std::exception {
 public:
  const char* what() const noexcept override { return "interrupted"; }
};

class TaskRunner {
 public:
  // Gets the share of the work that is done, and returns true to stop.
  using Watcher = std::function<bool(double)>;

  explicit TaskRunner(int threads = 1, Watcher watcher = {});

  // Calls task(0) to task(count - 1), and rethrows the first exception once all have ended.
  void run(std::size_t count, const std::function<void(std::size_t)>& task);

  // For a task to call now and then, with the share of itself done since its last call.
  // Throws Interrupted when the run is to stop.
  void advance(double share_of_task = 0);

  // For a task that has tasks of its own: runs them in its thread, and stops when this one does.
  TaskRunner nested();

 private:
  void watch();
  void run_on_threads(const std::function<void(std::size_t)>& task);

  int threads_;
  Watcher watcher_;
  std::thread::id owner_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point last_watch_ = std::chrono::steady_clock::now();
  std::size_t count_ = 1;
  std::atomic<long long> progress_{0};
  std::atomic<bool> stopping_{false};
};

}  // namespace limitvol
