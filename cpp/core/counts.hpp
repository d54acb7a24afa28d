// The values of a model's statistics, with a pending change that is then kept or dropped.
#pragma once

#include "core/types.hpp"

namespace ccm {

class Counts {
 public:
  using Entry = std::int32_t;

  void assign(Values values) {
    now_.assign(values.begin(), values.end());
    next_ = now_;
    listed_.assign(values.size(), 0);
    touched_.resize(values.size() + 1);
    changes_ = 0;
  }

  Values now() const { return now_; }
  Values next() const { return next_; }

  // The entries that may differ between now and next, each once.
  std::span<const Entry> touched() const { return {touched_.data(), changes_}; }

  void add(Count entry, Count change) {
    next_[entry] += change;
    touched_[changes_] = static_cast<Entry>(entry);
    changes_ += 1 - listed_[entry];
    listed_[entry] = 1;
  }

  void set(Count entry, Count value) { add(entry, value - next_[entry]); }

  void keep() { settle(next_, now_); }
  void drop() { settle(now_, next_); }

 private:
  void settle(const std::vector<Count>& from, std::vector<Count>& to) {
    for (const Entry entry : touched()) {
      to[entry] = from[entry];
      listed_[entry] = 0;
    }
    changes_ = 0;
  }

  std::vector<Count> now_, next_;
  std::vector<Entry> touched_;
  std::vector<std::int16_t> listed_;
  std::size_t changes_ = 0;
};

}  // namespace ccm
