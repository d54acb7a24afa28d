#include "core/job.hpp"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

namespace ccm {

void Job::poll_if_due() {
  const auto now = std::chrono::steady_clock::now();
  if (now - polled_ < kPeriod) return;
  polled_ = now;
  poll_(done_);
}

void Job::run(Count tasks, const std::function<void(Count, int)>& task) {
  if (workers_ == 0) {
    for (Count index = 0; index < tasks; ++index) task(index, 0);
    return;
  }
  std::atomic<Count> next = 0;
  std::mutex mutex;
  std::condition_variable changed;
  std::exception_ptr failure;
  std::size_t finished = 0;

  const auto fail = [&] {
    const std::lock_guard lock(mutex);
    if (!stop_.exchange(true)) failure = std::current_exception();
  };
  const auto work = [&](int worker) {
    try {
      for (Count index; !stop_ && (index = next++) < tasks;) task(index, worker);
    } catch (...) {
      fail();
    }
    const std::lock_guard lock(mutex);
    ++finished;
    changed.notify_one();
  };

  std::vector<std::thread> threads;
  try {
    for (int worker = 0; worker < std::min<Count>(workers_, tasks); ++worker) {
      threads.emplace_back(work, worker);
    }
    for (;;) {
      {
        std::unique_lock lock(mutex);
        if (changed.wait_for(lock, kPeriod, [&] { return finished == threads.size(); })) break;
      }
      poll_(done_);
    }
  } catch (...) {
    fail();
  }
  for (auto& thread : threads) thread.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace ccm
