/* The audit: everything that is recorded twice must agree, and everything that is counted is counted again. */
#ifndef MM_AUDIT_H
#define MM_AUDIT_H

#include "mm/records/state.h"

/* After a fault. Audits come the further apart the more they look at, so their cost per fault is level. */
void mm_audit_in_turn(void);

#endif
