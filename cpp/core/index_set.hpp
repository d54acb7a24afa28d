// A set of integers whose memory is proportional to its size: a bitmap while that is no larger
// than 64 bytes a member, and a linearly probed hash table otherwise.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

namespace ccm {

class IndexSet {
 public:
  using Key = std::uint64_t;

  // Empties the set, for keys below `universe`. It grows past `expected` members as needed.
  void reset(Key universe, std::size_t expected) {
    universe_ = universe;
    size_ = 0;
    expected = std::max<std::size_t>(expected, 16);
    bitmap_ = universe / 512 <= expected;
    if (bitmap_) {
      words_.assign(universe / 64 + 1, 0);
      return;
    }
    // A table that fits in the cache is kept emptier, so that most probes end at once.
    const std::size_t slots_each = expected < 16384 ? 8 : 2;
    words_.assign(std::bit_ceil(expected * slots_each), kEmpty);
    mask_ = words_.size() - 1;
    shift_ = std::countl_zero(mask_);
    limit_ = words_.size() / slots_each;
  }

  bool contains(Key key) const {
    return bitmap_ ? words_[key / 64] >> (key % 64) & 1 : words_[find(key)] == key;
  }

  // Returns whether the key is new.
  bool insert(Key key) {
    if (bitmap_) {
      const Key before = words_[key / 64];
      return (words_[key / 64] |= Key{1} << (key % 64)) != before;
    }
    Key& slot = words_[find(key)];
    if (slot == key) return false;
    slot = key;
    if (++size_ > limit_) grow();
    return true;
  }

  // The key is a member.
  void erase(Key key) {
    if (bitmap_) {
      words_[key / 64] &= ~(Key{1} << (key % 64));
      return;
    }
    // Later keys of the run shift back, so that no probe meets a gap (Knuth, algorithm 6.4R).
    Key gap = find(key);
    for (Key slot = (gap + 1) & mask_; words_[slot] != kEmpty; slot = (slot + 1) & mask_) {
      if (((slot - home(words_[slot])) & mask_) >= ((slot - gap) & mask_)) {
        words_[gap] = words_[slot];
        gap = slot;
      }
    }
    words_[gap] = kEmpty;
    --size_;
  }

  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t i = 0; i < words_.size(); ++i) {
      if (bitmap_) {
        for (Key word = words_[i]; word; word &= word - 1) visit(i * 64 + std::countr_zero(word));
      } else if (words_[i] != kEmpty) {
        visit(words_[i]);
      }
    }
  }

 private:
  static constexpr Key kEmpty = ~Key{0};

  Key home(Key key) const { return key * 0x9e3779b97f4a7c15 >> shift_; }

  Key find(Key key) const {
    Key slot = home(key);
    while (words_[slot] != key && words_[slot] != kEmpty) slot = (slot + 1) & mask_;
    return slot;
  }

  void grow() {
    const std::vector<Key> old = std::exchange(words_, {});
    reset(universe_, 2 * limit_);
    for (const Key key : old) {
      if (key != kEmpty) insert(key);
    }
  }

  std::vector<Key> words_;
  Key universe_ = 0, mask_ = 0;
  std::size_t size_ = 0, limit_ = 0;
  int shift_ = 0;
  bool bitmap_ = true;
};

}  // namespace ccm
