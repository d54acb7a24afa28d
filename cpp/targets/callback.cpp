// Any log-density, from a callback that receives the counts and then their divisors. Chains come
// back to the same values often, so answers are remembered.
#include <unordered_map>

#include "targets/target.hpp"

namespace ccm {
namespace {

class CallbackTarget final : public WholeTarget {
 public:
  CallbackTarget(const Spec& spec, const Space&)
      : WholeTarget(spec), evaluate_(spec.callback), key_(2 * size) {}

 private:
  static constexpr std::size_t kMostRemembered = 1 << 21;  // In counts.

  double log_density(Values counts) override {
    for (Count k = 0; k < size; ++k) {
      key_[k] = counts[offset + k];
      key_[size + k] = divisor(counts, k);
      if (key_[size + k] == 0) return kImpossible;
    }
    if (const auto found = known_.find(key_); found != known_.end()) return found->second;
    if (known_.size() * (key_.size() + 8) >= kMostRemembered) known_.clear();
    double value;
    evaluate_(key_, {&value, 1});
    return known_[key_] = value;
  }

  const Spec::Callback& evaluate_;
  std::vector<Count> key_;
  std::unordered_map<std::vector<Count>, double, HashCounts> known_;
};

const bool callback_target = Registry<Target>::add<CallbackTarget>("callback");

}  // namespace
}  // namespace ccm
