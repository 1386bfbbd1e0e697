/* The part of the audit that checks regions with a policy of their own. */
#pragma once

void audit_own_policies(void);
