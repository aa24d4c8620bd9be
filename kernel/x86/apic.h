/* The local APIC, which stands between the 8259 controllers and the processor. The kernel has no other use for it. */
#ifndef KERNEL_X86_APIC_H
#define KERNEL_X86_APIC_H

/* Lets their interrupts through, which not every firmware does. Call it before paging_init(). */
void apic_pass_interrupts(void);

#endif
