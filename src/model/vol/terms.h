// Terms that are the same for all shares. Each moves one part of a share's own law in proportion to
// a feature of its past, or of its market's. ?shared_terms has the equations.
#pragma once

#include <array>
#include <vector>

#include "model/vol/model.h"

namespace limitvol::vol {

// clang-format off
enum Part { kScalePart, kDriftPart, kSkewPart, kTailPart, kDownPart, kUpPart, kParts };
inline constexpr std::array<const char*, kParts> kPartNames{
  "scale", "drift", "skew", "tail", "down", "up"};

enum Feature {
  kOne, kFirstDown, kFirstUp, kAfterDown, kAfterUp, kRunDown, kRunUp, kWasLockedDown, kWasLockedUp,
  kSurge, kSurgeDown, kSurgeUp, kMove, kRange, kClose, kHeat, kOwnSkew,
  kYouth, kUnopened, kResumed, kBreak, kHeld, kPending,
  kMarketGap, kMarketMove, kMarketTrend, kMarketRange, kMarketClose, kMarketSurge, kMarketHeat,
  kMarketDown, kMarketUp, kMarketErrorDown, kMarketErrorUp,
  kFeatures
};
inline constexpr std::array<const char*, kFeatures> kFeatureNames{
  "one", "first_down", "first_up", "after_down", "after_up", "run_down", "run_up", "locked_down",
  "locked_up",
  "surge", "surge_down", "surge_up", "move", "range", "close", "heat", "skew",
  "youth", "unopened", "resumed", "break", "held", "pending",
  "market_gap", "market_move", "market_trend", "market_range", "market_close", "market_surge",
  "market_heat", "market_down", "market_up", "market_error_down", "market_error_up"};
// clang-format on

using Features = std::array<double, kFeatures>;
using Parts = std::array<double, kParts>;

struct Term {
  int part, feature;
  double weight;
};
using Terms = std::vector<Term>;

// The running means weigh their first so many days alike.
constexpr double kVolumeDays = 20, kScaleDays = 250;

// What a share remembers besides its filter's state. All are doubles, so that R can keep them.
struct Memory {
  double run = 0;       // days in a row at the upper limit, or minus those at the lower
  double unopened = 0;  // 1 while a listing has closed limit-up on every day
  double away = 0;      // trading days missed, until it closes off its limits again
  double pending = 0;   // the market's move meanwhile, less what has arrived
  double volumes = 0, volume = 0, surge = 0;  // days, their mean log volume, and the last's excess
  double scales = 0, log_scale = 0;           // days, and their mean log scale
};

// With what happened while the share was away.
Memory woken(Memory memory, const Morning& morning);

// How far the day's scale lies above the share's usual one, in logs.
double heat_of(const Memory& memory, const Outlook& own);

// The log of how much wider a break of so many days makes the law of the share's value.
double break_width(double away);

Features features_of(const State& state, const Memory& memory, const Outlook& own,
                     const Morning& morning);

Outlook adjusted(const Outlook& own, const Terms& terms, const Features& features,
                 const Morning& morning);

// `memory` is that of the morning.
Memory remembered(Memory memory, const Outlook& own, const Day& day);

}  // namespace limitvol::vol
