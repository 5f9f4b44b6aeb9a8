#include "law/kernels.h"

#include "numeric/dispatch.h"

#define LIMITVOL_LANES 2
#include "law/vector_series.h"

namespace limitvol {

LIMITVOL_DECLARE_WIDE(LawKernels, kLawKernels)

const LawKernels& law_kernels() { return LIMITVOL_ON_PATH(kLawKernels); }

}  // namespace limitvol
