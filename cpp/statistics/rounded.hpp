// A real-valued statistic, to the nearest whole number. Halves go up. The statistic itself counts
// in small parts, of which `unit` make 1, and its exact counts are kept here as a cache.
#pragma once

#include "statistics/statistic.hpp"

namespace ccm {

class Rounded final : public Statistic {
 public:
  Rounded(const Spec& spec, Count unit, std::unique_ptr<Statistic> inner)
      : Statistic(spec), unit_(unit), inner_(std::move(inner)) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    inner_->count(network, out);
    for (Count& value : out) value = nearest(value);
  }

  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job& job) override {
    change(graph, sign > 0 ? Move::add(edge, 1) : Move::remove(edge, 1), counts, job);
  }

  void change(Graph& graph, const Move& move, Counts& counts, Job& job) override {
    change_exact(graph, move, job);
    for (Count k = offset; k < offset + size; ++k) counts.set(k, nearest(exact_.next()[k]));
    exact_.drop();
  }

  bool needs_neighbours() const override { return inner_->needs_neighbours(); }
  bool needs_identities() const override { return inner_->needs_identities(); }
  bool has_cache() const override { return true; }

  void start(const Graph& graph, Job& job) override {
    std::vector<Count> values(offset + size);
    inner_->count({graph.edges(), graph.nodes(), job}, std::span(values).subspan(offset));
    exact_.assign(values);
    inner_->start(graph, job);
  }

  void foresee(Graph& graph, const Move& move, Job& job) override {
    change_exact(graph, move, job);
    exact_.keep();
  }

  void commit(const Graph& graph, Edge edge, int sign) override {
    inner_->commit(graph, edge, sign);
  }

 private:
  void change_exact(Graph& graph, const Move& move, Job& job) {
    if (move.kind == Move::kAdd || move.kind == Move::kRemove) {
      inner_->toggle(graph, move.toggled(), move.sign(), exact_, job);
    } else {
      inner_->change(graph, move, exact_, job);
    }
  }

  Count nearest(Count exact) const {
    const Count raised = exact + unit_ / 2;
    return raised / unit_ - (raised % unit_ < 0);
  }

  const Count unit_;
  const std::unique_ptr<Statistic> inner_;
  Counts exact_;
};

}  // namespace ccm
