// Runs tasks on threads while the caller's thread answers interrupts and reports progress.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>

#include "core/types.hpp"

namespace ccm {

class Job {
 public:
  // Receives the units of work done so far, and throws to stop the job.
  using Poll = std::function<void(Count)>;

  // With no workers, tasks run on the caller's thread, as a user's own callbacks expect.
  Job(int workers, Poll poll) : workers_(workers), poll_(std::move(poll)) {}

  // The number of distinct `worker` arguments that tasks may see.
  int lanes() const { return workers_ > 0 ? workers_ : 1; }

  // Calls task(index, worker) for each index, and rethrows the first exception.
  void run(Count tasks, const std::function<void(Count, int)>& task);

  // Every loop without a small bound calls this.
  void tick() {
    if (stop_.load(std::memory_order_relaxed)) [[unlikely]] {
      throw Stopped{};
    }
    if (workers_ == 0 && ++ticks_ % 256 == 0) poll_if_due();
  }

  // The same, for a loop whose turns are long.
  void check() {
    tick();
    if (workers_ == 0) poll_if_due();
  }

  void advance(Count units) { done_.fetch_add(units, std::memory_order_relaxed); }
  Count done() const { return done_; }

 private:
  struct Stopped {};
  static constexpr std::chrono::milliseconds kPeriod{50};

  void poll_if_due();

  const int workers_;
  const Poll poll_;
  std::atomic<bool> stop_ = false;
  unsigned ticks_ = 0;
  std::chrono::steady_clock::time_point polled_ = std::chrono::steady_clock::now();
  alignas(64) std::atomic<Count> done_ = 0;  // Apart from the flag that every step reads.
};

}  // namespace ccm
