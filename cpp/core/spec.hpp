// Descriptions of a model's parts as plain data, and the registry that builds parts from them.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <stdexcept>
#include <string>

#include "core/space.hpp"

namespace ccm {

struct Spec {
  // Code from outside the engine: reads integers, and fills an output of known length.
  using Callback = std::function<void(Values, std::span<double>)>;

  std::string kind;
  template <class Number>
  using Table = std::map<std::string, std::vector<Number>>;

  Table<Count> integers;
  Table<double> reals;
  Callback callback;

  // An absent key is an error. A part may keep these views: its Spec outlives it.
  Values array(const std::string& name) const;
  std::span<const double> real_array(const std::string& name) const;
  Count integer(const std::string& name) const;
  bool flag(const std::string& name) const { return integer(name) != 0; }
  double real(const std::string& name) const;

  // Once a part has been built, a key that it did not read is an error too.
  void check_all_read() const;

 private:
  template <class Number>
  std::span<const Number> find(const Table<Number>& table, const std::string& name) const;
  template <class Number>
  Number single(std::span<const Number> values, const std::string& name) const;

  mutable std::set<std::string> read_;
};

template <class Base>
class Registry {
 public:
  template <class Part>
  static bool add(const std::string& kind) {
    factories()[kind] = [](const Spec& spec, const Space& space) -> std::unique_ptr<Base> {
      return std::make_unique<Part>(spec, space);
    };
    return true;
  }

  static std::unique_ptr<Base> make(const Spec& spec, const Space& space) {
    const auto found = factories().find(spec.kind);
    if (found == factories().end())
      throw std::invalid_argument("the engine has no part named " + spec.kind);
    auto part = found->second(spec, space);
    spec.check_all_read();
    return part;
  }

 private:
  static auto& factories() {
    static std::map<std::string, std::unique_ptr<Base> (*)(const Spec&, const Space&)> table;
    return table;
  }
};

// Everything that a sampler needs to know. Threads share it, and build their own parts from it.
struct Model {
  Space space;
  std::vector<Spec> statistics;  // These define the classes.
  std::vector<Spec> recorded;    // These are only counted on each finished network.
  std::vector<Spec> targets;
  Spec filler;
};

}  // namespace ccm
