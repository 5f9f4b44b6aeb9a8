#include "model/vol/model.h"
#include "numeric/dispatch.h"

#if LIMITVOL_WIDE_PATHS
#define LIMITVOL_LANES 8
#include "model/vol/vector_filter.h"
LIMITVOL_END_PATH
#endif
