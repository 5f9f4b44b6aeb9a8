#include "numeric/tasks.h"

#include <unistd.h>

#include <algorithm>
#include <future>
#include <mutex>
#include <utility>

#include "numeric/thread_pool.h"

namespace limitvol {
namespace {

constexpr std::chrono::milliseconds kWatchInterval(100);
constexpr double kProgressUnits = 1e9;

// A forked child inherits the thread pool's state but not its threads.
const pid_t kLoadingProcess = getpid();

struct Lanes : RcppParallel::Worker {
  explicit Lanes(std::function<void()> work) : drain(std::move(work)) {}
  void operator()(std::size_t /*begin*/, std::size_t /*end*/) override { drain(); }
  std::function<void()> drain;
};

}  // namespace

TaskRunner::TaskRunner(int threads, Watcher watcher)
    : threads_(getpid() == kLoadingProcess ? threads : 1), watcher_(std::move(watcher)) {}

void TaskRunner::run(std::size_t count, const std::function<void(std::size_t)>& task) {
  count_ = count;
  progress_ = 0;
  if (threads_ > 1 && count > 1) {
    run_on_threads(task);
    return;
  }
  for (std::size_t index = 0; index < count; ++index) {
    task(index);
    advance();
  }
}

void TaskRunner::run_on_threads(const std::function<void(std::size_t)>& task) {
  std::atomic<std::size_t> next{0};
  std::exception_ptr failure;
  std::mutex failure_lock;
  Lanes lanes([&] {
    try {
      for (std::size_t index = next++; index < count_ && !stopping_; index = next++) task(index);
    } catch (...) {
      const std::lock_guard<std::mutex> guard(failure_lock);
      if (!failure) failure = std::current_exception();
      stopping_ = true;
    }
  });
  const std::size_t width = std::min(static_cast<std::size_t>(threads_), count_);
  std::future<void> finished = std::async(std::launch::async, [&] {
    RcppParallel::parallelFor(0, width, lanes, 1, static_cast<int>(width));
  });
  while (finished.wait_for(kWatchInterval) != std::future_status::ready) watch();
  finished.get();
  if (failure) std::rethrow_exception(failure);
  if (stopping_) throw Interrupted();
}

void TaskRunner::advance(double share_of_task) {
  progress_ += static_cast<long long>(share_of_task * kProgressUnits);
  if (std::this_thread::get_id() == owner_ &&
      std::chrono::steady_clock::now() - last_watch_ > kWatchInterval) {
    watch();
  }
  if (stopping_) throw Interrupted();
}

TaskRunner TaskRunner::nested() {
  return TaskRunner(1, [this](double /*done*/) {
    advance();
    return false;
  });
}

void TaskRunner::watch() {
  last_watch_ = std::chrono::steady_clock::now();
  const double done = static_cast<double>(progress_) / kProgressUnits / static_cast<double>(count_);
  if (watcher_ && watcher_(std::min(done, 1.0))) stopping_ = true;
}

}  // namespace limitvol
