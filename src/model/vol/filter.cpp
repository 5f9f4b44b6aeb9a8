#include "model/vol/model.h"
#include "numeric/dispatch.h"

#define LIMITVOL_LANES 2
#include "model/vol/vector_filter.h"

namespace limitvol {

LIMITVOL_DECLARE_WIDE(vol::MakeFilter, kMakeFilter)

std::unique_ptr<const vol::Filter> vol::make_filter(const Model& model) {
  return LIMITVOL_ON_PATH(kMakeFilter)(model);
}

}  // namespace limitvol
