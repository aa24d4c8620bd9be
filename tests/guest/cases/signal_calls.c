/* Signals: their details, their queues, the handler's context and its stack. Every case holds on Linux too. */
#include "tests/guest/lib/cases.h"

#include <fenv.h>
#include <setjmp.h>
#include <sys/resource.h>
#include <time.h>
#include <ucontext.h>

static siginfo_t seen[16];
static volatile int seen_count;
static mcontext_t seen_context;
static sigjmp_buf escape;

static void note(int number, siginfo_t *info, void *context)
{
    CHECK(number == info->si_signo);
    seen[seen_count++ % 16] = *info;
    seen_context = ((ucontext_t *)context)->uc_mcontext;
}

static void note_and_escape(int number, siginfo_t *info, void *context)
{
    note(number, info, context);
    siglongjmp(escape, 1);
}

CASE(a_signal_says_who_sent_it)
{
    handle_signal(SIGUSR1, note, 0);
    CHECK(kill(getpid(), SIGUSR1) == 0 && seen[0].si_code == SI_USER && seen[0].si_pid == getpid());
    CHECK(raise(SIGUSR1) == 0 && seen[1].si_code == SI_TKILL && seen[1].si_pid == getpid() &&
          seen[1].si_uid == getuid());
    CHECK(sigqueue(getpid(), SIGUSR1, (union sigval){77}) == 0 && seen[2].si_code == SI_QUEUE && seen[2].si_int == 77);
    CHECK_FAILS(syscall(SYS_rt_sigqueueinfo, getppid(), SIGURG, &(siginfo_t){.si_code = SI_USER}), EPERM);
    CHECK_FAILS(syscall(SYS_tgkill, getpid(), 0, SIGUSR1), EINVAL);
    CHECK_FAILS(syscall(SYS_tgkill, getppid(), getpid(), SIGUSR1), ESRCH);
    CHECK_FAILS(kill(0x7ffffff0, 99), ESRCH);
}

CASE(sigchld_says_how_the_child_ended)
{
    handle_signal(SIGCHLD, note, SA_RESTART);
    for (int killed = 0; killed < 2; killed++) {
        pid_t child = fork();
        if (child == 0)
            _exit(killed ? raise(SIGTERM) : 42);
        CHECK(child_result() > 0 && seen_count == killed + 1 && seen[killed].si_pid == child);
        CHECK(seen[killed].si_code == (killed ? CLD_KILLED : CLD_EXITED));
        CHECK(seen[killed].si_status == (killed ? SIGTERM : 42));
    }
}

CASE(sa_nocldwait_leaves_no_child_to_wait_for)
{
    handle_signal(SIGCHLD, note, SA_NOCLDWAIT | SA_RESTART);
    if (in_child()) {
        sleep_ms(5);
        end_child();
    }
    CHECK_FAILS(wait(NULL), ECHILD);
    CHECK(seen_count == 1);
}

CASE(realtime_signals_queue_and_others_merge)
{
    static const int order[] = {0, 0, 1, 1, 1};

    block_signal(SIGUSR1), block_signal(SIGRTMIN), block_signal(SIGRTMIN + 1);
    for (int value = 0; value < 3; value++) {
        CHECK(sigqueue(getpid(), SIGRTMIN + 1, (union sigval){value + 2}) == 0);
        CHECK(sigqueue(getpid(), SIGUSR1, (union sigval){value}) == 0);
    }
    CHECK(sigqueue(getpid(), SIGRTMIN, (union sigval){0}) == 0 && sigqueue(getpid(), SIGRTMIN, (union sigval){1}) == 0);
    sigset_t set;
    siginfo_t info;
    CHECK(sigpending(&set) == 0 && sigismember(&set, SIGUSR1) && !sigismember(&set, SIGUSR2));
    CHECK(sigwaitinfo(&set, &info) == SIGUSR1 && info.si_int == 0);
    for (int index = 0; index < 5; index++)
        CHECK(sigwaitinfo(&set, &info) == SIGRTMIN + order[index] && info.si_int == index);
    CHECK_FAILS(sigtimedwait(&set, &info, &(struct timespec){0, 1000}), EAGAIN);
    CHECK_FAILS(sigtimedwait(&set, &info, &(struct timespec){0, -1}), EINVAL);
}

CASE(the_queue_of_signals_has_a_limit)
{
    int sent = 0;

    block_signal(SIGRTMIN);
    CHECK(setrlimit(RLIMIT_SIGPENDING, &(struct rlimit){10, 10}) == 0);
    while (sent < 100 && sigqueue(getpid(), SIGRTMIN, (union sigval){0}) == 0)
        sent++;
    CHECK(sent == 10 && errno == EAGAIN && kill(getpid(), SIGRTMIN) == 0);
}

CASE(ignoring_a_signal_discards_it_and_unblocking_a_fatal_one_kills)
{
    sigset_t set;

    block_signal(SIGUSR1);
    CHECK(raise(SIGUSR1) == 0 && signal(SIGUSR1, SIG_IGN) == SIG_DFL);
    CHECK(sigpending(&set) == 0 && sigisemptyset(&set));
    if (in_child()) {
        block_signal(SIGTERM);
        CHECK(kill(getpid(), SIGTERM) == 0);
        sigsuspend(&set);
        end_child();
    }
    CHECK(child_result() == 128 + SIGTERM);
}

CASE(sigsuspend_sleeps_through_an_ignored_signal_and_restores_the_mask)
{
    sigset_t set;

    handle_signal(SIGALRM, note, 0);
    block_signal(SIGALRM), block_signal(SIGWINCH);
    CHECK(raise(SIGWINCH) == 0 && ualarm(2000, 0) == 0 && sigemptyset(&set) == 0);
    CHECK_FAILS(sigsuspend(&set), EINTR);
    CHECK(seen_count == 1 && sigprocmask(SIG_BLOCK, NULL, &set) == 0 && sigismember(&set, SIGALRM));
}

CASE(sa_restart_decides_whether_a_wait_goes_on)
{
    if (in_child()) {
        sleep_ms(300);
        end_child();
    }
    handle_signal(SIGALRM, note, 0);
    ualarm(1000, 20000);
    CHECK_FAILS(wait(NULL), EINTR);
    handle_signal(SIGALRM, note, SA_RESTART);
    CHECK(child_result() == 0 && seen_count > 2);
}

CASE(sigaction_keeps_only_what_has_meaning)
{
    struct sigaction action = {.sa_sigaction = note, .sa_flags = (int)(SA_SIGINFO | SA_RESETHAND | 0x400)};

    sigfillset(&action.sa_mask);
    CHECK(sigaction(SIGUSR1, &action, NULL) == 0 && sigaction(SIGUSR1, NULL, &action) == 0);
    CHECK(!(action.sa_flags & 0x400) && !sigismember(&action.sa_mask, SIGKILL));
    CHECK(raise(SIGUSR1) == 0 && seen_count == 1 && signal(SIGUSR1, SIG_IGN) == SIG_DFL);
}

static void cause_fault(int kind, char *read_only)
{
    volatile double zero = 0;

    if (kind == 0)
        *(volatile char *)(read_only + PAGE) = 1;
    if (kind == 1)
        *(volatile char *)read_only = 1;
    if (kind == 2)
        __asm__ volatile("ud2");
    if (kind == 3)
        __asm__ volatile("xor %%eax, %%eax; div %%eax" : : : "eax", "edx");
    if (kind == 4)
        __asm__ volatile("int3");
    if (kind == 5)
        __asm__ volatile("hlt");
    if (kind == 6)
        __asm__ volatile("pushf; orl $0x100, (%esp); popf; nop; nop");
    if (kind >= 7) {
        feenableexcept(FE_DIVBYZERO | FE_INVALID);
        zero = kind == 7 ? 1 / zero : zero / (zero + zero);
        __asm__ volatile("fwait");
    }
}

CASE(a_fault_has_its_code_address_and_trap_number)
{
    static const struct {
        int signal, code, trap;
    } expected[] = {{SIGSEGV, SEGV_MAPERR, 14}, {SIGSEGV, SEGV_ACCERR, 14}, {SIGILL, ILL_ILLOPN, 6},
                    {SIGFPE, FPE_INTDIV, 0},    {SIGTRAP, SI_KERNEL, 3},    {SIGSEGV, SI_KERNEL, 13},
                    {SIGTRAP, TRAP_TRACE, 1},   {SIGFPE, FPE_FLTDIV, 16},   {SIGFPE, FPE_FLTINV, 16}};
    char *page = map_pages(1);

    CHECK(mprotect(page, PAGE, PROT_READ) == 0);
    for (volatile int kind = 0; kind < 9; kind++) {
        handle_signal(expected[kind].signal, note_and_escape, 0);
        if (!sigsetjmp(escape, 1))
            cause_fault(kind, page);
        const greg_t *registers = seen_context.gregs;
        const void *address = kind < 2                           ? page + (kind ? 0 : PAGE)
                              : expected[kind].code == SI_KERNEL ? NULL
                                                                 : (void *)registers[REG_EIP];
        CHECK(seen[kind].si_signo == expected[kind].signal && seen[kind].si_code == expected[kind].code);
        CHECK(registers[REG_TRAPNO] == expected[kind].trap && seen[kind].si_addr == address);
        CHECK(kind >= 2 || (seen_context.cr2 == (uintptr_t)address && (registers[REG_ERR] & 6) == 6));
    }
}

static uint32_t mxcsr(void)
{
    uint32_t value;

    __asm__ volatile("stmxcsr %0" : "=m"(value));
    return value;
}

static void inspect_and_change(int number, siginfo_t *info, void *context)
{
    mcontext_t *saved = &((ucontext_t *)context)->uc_mcontext;
    uint16_t cs, ds, es, gs, ss;
    long double top = 0;

    (void)number, (void)info;
    __asm__("mov %%cs, %0; mov %%ds, %1; mov %%es, %2; mov %%gs, %3; mov %%ss, %4"
            : "=m"(cs), "=m"(ds), "=m"(es), "=m"(gs), "=m"(ss));
    CHECK(mxcsr() == 0x1f80 && fegetround() == FE_TONEAREST && es == ds && ds == ss);
    CHECK(saved->gregs[REG_CS] == cs && saved->gregs[REG_DS] == ds && saved->gregs[REG_SS] == ss);
    CHECK(saved->gregs[REG_ES] == 0 && saved->gregs[REG_GS] == gs && saved->gregs[REG_ESI] == 1234);
    memcpy(&top, &saved->fpregs->_st[0], 10);
    CHECK(top == 1 && (saved->fpregs->tag & 0xffff) == 0x3fff && (saved->fpregs->cw & 0xc00) == FE_UPWARD);
    top = 2.5L;
    memcpy(&saved->fpregs->_st[0], &top, 10);
    saved->gregs[REG_ESI] = 5678;
}

CASE(a_handler_starts_clean_and_can_change_the_context)
{
    uint32_t esi = 1234, es = 1;
    static double result;

    handle_signal(SIGTRAP, inspect_and_change, 0);
    CHECK(fesetround(FE_UPWARD) == 0);
    __asm__ volatile("push %%es; push $0; pop %%es; fld1; int3; fstpl %1; mov %%es, %2; pop %%es"
                     : "+S"(esi), "=m"(result), "=r"(es)
                     :
                     : "memory");
    CHECK(esi == 5678 && result == 2.5 && es == 0 && fegetround() == FE_UPWARD && (mxcsr() & 0x6000) == 0x4000);
}

static void plain_handler(int number, struct sigcontext context)
{
    seen_count = number == SIGTRAP && context.trapno == 3 && context.esi == 99 && context.fpstate;
}

CASE(a_plain_handler_finds_the_context_after_its_argument)
{
    sigset_t set;

    block_signal(SIGRTMAX);
    CHECK(signal(SIGTRAP, (sighandler_t)(void (*)(void))plain_handler) == SIG_DFL);
    __asm__ volatile("int3" : : "S"(99) : "memory");
    CHECK(seen_count == 1 && sigprocmask(SIG_BLOCK, NULL, &set) == 0 && sigismember(&set, SIGRTMAX));
}

static stack_t stack_in_handler;
static char *place_in_handler;

static void note_stack(int number, siginfo_t *info, void *context)
{
    place_in_handler = __builtin_frame_address(0);
    CHECK(sigaltstack(NULL, &stack_in_handler) == 0);
    if (stack_in_handler.ss_flags == SS_ONSTACK)
        CHECK_FAILS(sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL), EPERM);
    if (number == SIGSEGV)
        note_and_escape(number, info, context);
}

CASE(an_alternate_stack_catches_an_overflow)
{
    const int auto_disarm = INT32_MIN;
    stack_t stack = {map_pages(4), 0, 4 * PAGE}, old;

    CHECK_FAILS(sigaltstack(&(stack_t){stack.ss_sp, 0, 2047}, NULL), ENOMEM);
    CHECK_FAILS(sigaltstack(&(stack_t){stack.ss_sp, 8, PAGE}, NULL), EINVAL);
    CHECK(sigaltstack(&stack, &old) == 0 && old.ss_flags == SS_DISABLE);
    handle_signal(SIGSEGV, note_stack, SA_ONSTACK);
    if (!sigsetjmp(escape, 1))
        __asm__ volatile("mov $16, %esp; push %eax");
    CHECK(stack_in_handler.ss_flags == SS_ONSTACK && (size_t)(place_in_handler - (char *)stack.ss_sp) < 4 * PAGE);

    stack.ss_flags = auto_disarm;
    handle_signal(SIGUSR1, note_stack, SA_ONSTACK);
    CHECK(sigaltstack(&stack, NULL) == 0 && raise(SIGUSR1) == 0 && stack_in_handler.ss_flags == SS_DISABLE);
    CHECK(sigaltstack(NULL, &old) == 0 && old.ss_flags == auto_disarm && old.ss_size == 4 * PAGE);
}

CASE(a_frame_that_cannot_be_written_or_read_gives_sigsegv)
{
    for (int kind = 0; kind < 3; kind++) {
        if (in_child()) {
            handle_signal(SIGTRAP, note, 0);
            if (kind == 1)
                handle_signal(SIGSEGV, note, 0);
            if (kind < 2)
                __asm__ volatile("mov $16, %esp; int3");
            __asm__ volatile("mov %0, %%esp; int $0x80" : : "r"(map_pages(1) + 2 * PAGE), "a"(SYS_rt_sigreturn));
            end_child();
        }
        CHECK(child_result() == 128 + SIGSEGV);
    }
}

static ucontext_t caller, coroutine;
static uint64_t mask_in_coroutine;

static uint64_t change_blocked(int how, uint64_t set)
{
    uint64_t before = 0;

    CHECK(syscall(SYS_rt_sigprocmask, how, &set, &before, sizeof set) == 0);
    return before;
}

static void note_mask(void)
{
    mask_in_coroutine = change_blocked(SIG_BLOCK, 0);
}

CASE(a_coroutine_has_its_own_mask_of_the_first_32_signals)
{
    static char stack[32768];
    const uint64_t first = 1 << (SIGUSR1 - 1), second = 1 << (SIGUSR2 - 1), high = 1ULL << 40;

    change_blocked(SIG_SETMASK, first);
    CHECK(getcontext(&coroutine) == 0);
    coroutine.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    coroutine.uc_link = &caller;
    makecontext(&coroutine, note_mask, 0);
    change_blocked(SIG_SETMASK, second | high);
    CHECK(swapcontext(&caller, &coroutine) == 0);
    CHECK(mask_in_coroutine == (first | high) && change_blocked(SIG_SETMASK, 0) == (second | high));
}
