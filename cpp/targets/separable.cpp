// A log-density that is a sum over entries: the Dirichlet-multinomial, and any scalar distribution
// on each entry. The callback tabulates a page of counts at a time, so it is seldom called.
#include <array>
#include <unordered_map>

#include "targets/target.hpp"

namespace ccm {
namespace {

class Separable final : public Target {
 public:
  Separable(const Spec& spec, const Space&)
      : Target(spec), tabulate_(spec.callback), entries_(size) {}

  double reset(Values counts) override {
    double sum = 0;
    for (Count k = 0; k < size; ++k) sum += entries_[k].now = term(counts, k);
    return sum;
  }

  double log_ratio(const Counts& counts) override {
    double sum = 0;
    for_each_changed(counts, [&](Count k) {
      entries_[k].next = term(counts.next(), k);
      sum += entries_[k].next - entries_[k].now;
    });
    return sum;
  }

  void accept(const Counts& counts) override {
    for_each_changed(counts, [&](Count k) { entries_[k].now = entries_[k].next; });
  }

 private:
  static constexpr Count kPage = 1024;
  static constexpr std::size_t kMostPages = 8192;

  struct Entry {
    double now = 0, next = 0;
    // The page last used.
    Count first = 0, divisor = -1;
    const double* page = nullptr;
  };

  template <class Visit>
  void for_each_changed(const Counts& counts, Visit visit) {
    if (has_shares()) {
      for (Count k = 0; k < size; ++k) visit(k);
      return;
    }
    for (const Count entry : counts.touched()) {
      if (covers(entry)) visit(entry - offset);
    }
  }

  double term(Values counts, Count k) {
    const Count count = counts[offset + k], first = count & -kPage, over = divisor(counts, k);
    const Entry& entry = entries_[k];
    if (entry.first != first || entry.divisor != over) [[unlikely]] {
      if (over == 0) return kImpossible;
      turn_to(k, first, over);
    }
    return entry.page[count - first];
  }

  void turn_to(Count k, Count first, Count over) {
    if (pages_.size() >= kMostPages) {
      pages_.clear();
      for (Entry& entry : entries_) entry.divisor = -1;
    }
    const std::array key{k, first, over};
    auto found = pages_.find(key);
    if (found == pages_.end()) {
      std::vector<double> page(kPage);
      tabulate_(key, page);
      found = pages_.emplace(key, std::move(page)).first;
    }
    entries_[k].first = first;
    entries_[k].divisor = over;
    entries_[k].page = found->second.data();
  }

  const Spec::Callback& tabulate_;
  std::vector<Entry> entries_;
  std::unordered_map<std::array<Count, 3>, std::vector<double>, HashCounts> pages_;
};

const bool separable_target = Registry<Target>::add<Separable>("separable");

}  // namespace
}  // namespace ccm
