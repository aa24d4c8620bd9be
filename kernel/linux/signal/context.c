#include "kernel/linux/signal/context.h"

#include "kernel/linux/process/process.h"

enum { USER_FLAGS = 0x50dd5 }; /* the bits of eflags that a handler may change */
enum { X87_REGISTERS = 8, X87_BYTES = 10, TAG_VALID = 0, TAG_ZERO, TAG_SPECIAL, TAG_EMPTY };

/* The start of what `fxsave` writes. */
struct __attribute__((may_alias)) x87_state {
    uint16_t control, status, tags, opcode;
    uint32_t code_offset, code_segment, data_offset, data_segment, mxcsr, mxcsr_mask;
    uint8_t stack[X87_REGISTERS][16];
};

static void reset_floats(struct float_state *floats)
{
    struct cpu_state fresh;

    cpu_state_reset(&fresh);
    *floats = fresh.floats;
}

uint32_t context_float_exceptions(bool simd)
{
    enum { SIMD_MASK_SHIFT = 7 };
    const struct x87_state *state = (const struct x87_state *)&current->cpu.floats;

    cpu_state_save(&current->cpu);
    return simd ? state->mxcsr & ~(state->mxcsr >> SIMD_MASK_SHIFT) : state->status & ~(uint32_t)state->control;
}

static uint32_t tag_of(const uint8_t number[X87_BYTES])
{
    const uint32_t exponent = (number[9] & 0x7fU) << 8 | number[8];
    uint64_t digits = 0;

    __builtin_memcpy(&digits, number, sizeof digits);
    if (!exponent)
        return digits ? TAG_SPECIAL : TAG_ZERO;
    return exponent == 0x7fff || !(digits >> 63) ? TAG_SPECIAL : TAG_VALID;
}

/* `fxsave` has one bit for each register where `fsave` has two. Tags go by register, and values by place in the stack.
 */
static void export_floats(struct signal_floats *out, const struct float_state *floats)
{
    const struct x87_state *in = (const struct x87_state *)floats;
    const uint32_t unused = 0xffff0000, top = in->status >> 11 & 7;

    *out = (struct signal_floats){.control = in->control | unused,
                                  .status = in->status | unused,
                                  .tags = unused,
                                  .code_offset = in->code_offset,
                                  .code_segment = (uint16_t)in->code_segment | (uint32_t)in->opcode << 16,
                                  .data_offset = in->data_offset,
                                  .data_segment = in->data_segment,
                                  .status_again = in->status};
    for (uint32_t index = 0; index < X87_REGISTERS; index++) {
        const uint32_t tag = in->tags >> index & 1 ? tag_of(in->stack[(index - top) % X87_REGISTERS]) : TAG_EMPTY;
        out->tags |= tag << 2 * index;
        __builtin_memcpy(out->stack[index], in->stack[index], X87_BYTES);
    }
    __builtin_memcpy(out->extended, floats, sizeof *floats);
}

/* As on Linux, the older layout wins where both have a field. */
static void import_floats(struct float_state *floats, const struct signal_floats *in)
{
    struct x87_state *out = (struct x87_state *)floats;

    __builtin_memcpy(floats, in->extended, sizeof *floats);
    out->control = (uint16_t)in->control;
    out->status = (uint16_t)in->status;
    out->opcode = (uint16_t)(in->code_segment >> 16);
    out->code_offset = in->code_offset;
    out->code_segment = (uint16_t)in->code_segment;
    out->data_offset = in->data_offset;
    out->data_segment = in->data_segment;
    out->tags = 0;
    for (uint32_t index = 0; index < X87_REGISTERS; index++) {
        out->tags |= (uint16_t)(((in->tags >> 2 * index & 3) != TAG_EMPTY) << index);
        __builtin_memcpy(out->stack[index], in->stack[index], X87_BYTES);
    }
    cpu_floats_sanitize(floats);
}

bool context_save(struct signal_context *context, user_addr_t floats_at)
{
    const struct registers *now = task_registers(current);
    const struct thread_signals *signals = &current_thread()->signals;
    struct signal_floats floats;

    cpu_state_save(&current->cpu);
    export_floats(&floats, &current->cpu.floats);
    *context = (struct signal_context){.gs = current->cpu.gs,
                                       .fs = current->cpu.fs,
                                       .es = now->es,
                                       .ds = now->ds,
                                       .edi = now->edi,
                                       .esi = now->esi,
                                       .ebp = now->ebp,
                                       .esp = now->esp,
                                       .ebx = now->ebx,
                                       .edx = now->edx,
                                       .ecx = now->ecx,
                                       .eax = now->eax,
                                       .vector = signals->last_trap.vector,
                                       .error = signals->last_trap.error,
                                       .eip = now->eip,
                                       .cs = (uint16_t)now->cs,
                                       .eflags = now->eflags,
                                       .esp_at_signal = now->esp,
                                       .ss = (uint16_t)now->ss,
                                       .floats_at = floats_at,
                                       .fault_address = signals->last_trap.address};
    return copy_to_user(floats_at, &floats, sizeof floats);
}

void context_reset(void)
{
    struct registers *registers = task_registers(current);

    registers->ss = registers->ds = registers->es = USER_DATA;
    registers->eflags &= ~(uint32_t)(FLAG_DIRECTION | FLAG_TRACE);
    cpu_state_save(&current->cpu);
    reset_floats(&current->cpu.floats);
    cpu_state_load(&current->cpu);
}

/* With the privilege of ring 3, a selector of the kernel's cannot be loaded, and becomes null. */
static uint16_t user_selector(uint32_t selector)
{
    return (uint16_t)((uint16_t)selector > 3 ? selector | 3 : selector);
}

bool context_restore(const struct signal_context *context)
{
    struct registers *registers = task_registers(current);
    struct signal_floats floats;

    if (user_selector(context->cs) != USER_CODE ||
        (context->floats_at && !copy_from_user(&floats, context->floats_at, sizeof floats)))
        return false;
    *registers =
        (struct registers){.ds = user_selector(context->ds),
                           .es = user_selector(context->es),
                           .edi = context->edi,
                           .esi = context->esi,
                           .ebp = context->ebp,
                           .ebx = context->ebx,
                           .edx = context->edx,
                           .ecx = context->ecx,
                           .eax = context->eax,
                           .vector = registers->vector,
                           .eip = context->eip,
                           .cs = USER_CODE,
                           .eflags = (registers->eflags & ~(uint32_t)USER_FLAGS) | (context->eflags & USER_FLAGS),
                           .esp = context->esp,
                           .ss = USER_DATA};
    current->cpu.fs = user_selector(context->fs);
    current->cpu.gs = user_selector(context->gs);
    if (context->floats_at)
        import_floats(&current->cpu.floats, &floats);
    else
        reset_floats(&current->cpu.floats);
    cpu_state_load(&current->cpu);
    return true;
}
