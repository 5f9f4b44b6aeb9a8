#include "model/ordinal_kernels.h"

#include "numeric/dispatch.h"

#define LIMITVOL_LANES 2
#include "model/vector_ordinal.h"

namespace limitvol {

LIMITVOL_DECLARE_WIDE(OrdinalKernels, kOrdinalKernels)

const OrdinalKernels& ordinal_kernels() { return LIMITVOL_ON_PATH(kOrdinalKernels); }

}  // namespace limitvol
