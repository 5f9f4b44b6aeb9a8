// Follows one share from day to day. Fits, forecasts, a market's evenings and simulations all take
// this one step.
#pragma once

#include "model/vol/terms.h"

namespace limitvol::vol {

class Tracker {
 public:
  // Without terms, a day's law is the share's own.
  Tracker(const Filter& filter, const Terms& terms, State state = {}, Memory memory = {})
      : state(state), memory(memory), filter_(&filter), terms_(&terms) {}

  const Filter& filter() const { return *filter_; }
  bool has_terms() const { return !terms_->empty(); }

  // Gives the day's law.
  const Outlook& open(const Morning& morning) {
    memory = woken(memory, morning);
    law = own = filter_->model.outlook(state, morning);
    if (has_terms()) law = adjusted(own, *terms_, features(morning), morning);
    return law;
  }

  // For a day that is open.
  Features features(const Morning& morning) const {
    return features_of(state, memory, own, morning);
  }

  // The filter learns from the share's own law, whatever the terms made of it. Gives the day's
  // log-likelihood under that law.
  double close(const Day& day) {
    const double own_score = filter_->observe(own, day, state);
    memory = remembered(memory, own, day);
    return own_score;
  }

  // Closes the day, and gives its log-likelihood.
  double close_scored(const Day& day) {
    if (!has_terms()) return close(day);
    State unused;
    const double score = filter_->observe_under(law, own.scale, day, unused);
    close(day);
    return score;
  }

  // Closes a simulated day, whose volume `volume(state)` draws from what it taught. A `steady` path
  // takes the score of the law that it was drawn from. The own law's need not have a mean of zero,
  // and the slow state would add that up for years.
  template <class Volume>
  void close_drawn(Day& day, bool steady, Volume volume) {
    if (steady && has_terms()) {
      filter_->observe_under(law, own.scale, day, state);
    } else {
      filter_->observe(own, day, state);
    }
    day.volume = volume(state);
    memory = remembered(memory, own, day);
  }

  // Over a day whose law is not wanted.
  void pass(const Day& day) {
    memory = woken(memory, day.morning);
    own = filter_->model.outlook(state, day.morning);
    close(day);
  }

  State state;
  Memory memory;
  Outlook own{}, law{};

 private:
  const Filter* filter_;
  const Terms* terms_;
};

}  // namespace limitvol::vol
