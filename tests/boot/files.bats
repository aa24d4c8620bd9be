#!/usr/bin/env bats
# Files that tasks write, slow files, and /dev/raw under mappings. The soak runs the cases of calls on Linux itself.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

@test "paths, folders, links and scripts" {
    cases name_calls --frames 48
}

@test "writing, truncating, mapping and locking" {
    cases write_calls --frames 24 --latency-us 100 --file-latency-us 50
}

@test "poll, select, epoll, eventfd and named pipes" {
    cases poll_calls --frames 32 --latency-us 100
}

@test "a file can be written and read in 6 frames" {
    cases 'write_calls mappings_and_write_see_one_page appending' --frames 6
}

@test "seeded changes to one file print what they print on Linux" {
    boot --frames 32 -- "$PROGRAMS/file_mixer" 1 20
    same "$output" "$(head -n 20 "$ROOT/tests/guest/file_mixer.expected")"
    holds 'pswpin > 1000' 'pgcopy > 100'
}

@test "a task's changes to a file of the host's stay in the guest" {
    local options
    cp "$ROWS" .
    for options in '--files paged' '--files inplace' '--file-latency-us 100'; do
        # shellcheck disable=SC2086 # an option and its value
        boot --frames 32 --file rows.txt $options -- "$PROGRAMS/file_scenes" a_file_of_the_hosts_is_changed
        cmp rows.txt "$ROWS"
    done
}

@test "standard input can be mapped, with files=inplace too" {
    cases 'file_scenes standard_input_is_mapped' --stdin --files inplace <<<text
}

@test "threads that race for files and are killed leak nothing" {
    cases 'file_scenes files_are_raced_for' --frames 48 --latency-us 100 --file-latency-us 100
    holds 'syscalls > 1000' 'pswpin > 500'
}

@test "a full swap gives write ENOSPC, and kills nobody" {
    boot --frames 64 --swap 2M --task 'think 16 100 10 1000' -- "$PROGRAMS/file_scenes" a_file_fills_swap
    intact 1
    holds "$(grep -x '[0-9]*' <<<"$output") > $(field memory capacity) * 3 / 4"
}

@test "names run out before the pager's memory does" {
    cases 'file_scenes names_and_pipes_run_out' --mem 16M --frames 64 --swap 2M
}

@test "mlockall" {
    cases 'file_scenes all_is_locked' --frames 4096
}

@test "a slow file of 8 MB is read ahead through its mapping in 300 ms" {
    yes | head -c 8M >data
    boot --audit off --frames 512 --file-latency-us 1000 --file data -- "$PROGRAMS/file_scenes" time_of_a_mapped_file
    holds "${lines[0]} <= 300000" "${lines[0]} >= 2048 / 32 * 1000" 'pgfilein >= 2048'
}

@test "/dev/raw agrees with itself through mappings, pwrite and children" {
    boot --frames 40 --latency-us 50 --raw 256K -- "$PROGRAMS/file_mixer" 1 8 /dev/raw
    intact 8
    holds 'pgfileout > 500' 'raw_writes > pgfileout' 'raw_reads > 1000'
}

@test "a truncation that meets a read or a kill leaves the reader and the file sound" {
    local scene
    for scene in a_read_that_a_truncation_overtakes_{finds_the_end,gives_no_zeros} \
        a_truncation_that_is_killed_leaves_a_sound_file; do
        cases "file_scenes $scene" --latency-us 10000 --file-latency-us 10000
    done
}

@test "mapped pages of /dev/raw are written once if dirty, never if clean, and need no swap" {
    local disk=(--frames 64 --latency-us 50 --raw 1M --swap 0)
    cases 'disk_scenes the_disk_is_read_through_a_mapping' "${disk[@]}"
    holds 'raw_reads >= 2 * 256' 'raw_writes == 0' 'pswpout == 0'
    cases 'disk_scenes the_disk_is_written_through_a_mapping' "${disk[@]}"
    holds 'raw_writes >= 256' 'raw_writes <= 256 + 8' 'pswpout == 0'
    cases 'disk_scenes the_disk_is_left_dirty' "${disk[@]}"
    holds 'raw_writes == 8'
}

@test "a failed read of a file is SIGBUS or EIO, and the next access tries again" {
    local scene
    for scene in is_sigbus_and_is_tried_again is_eio under_a_mapping_is_eio of_a_buffer_is_efault; do
        cases "disk_scenes a_failed_read_$scene" --raw 1M --latency-us 50 --fail-file-read 1
    done
}

@test "a failed write-back keeps its page, and the next sync reports it" {
    local scene
    for scene in write_back_is_reported_and_tried_again eviction_is_reported_by_the_next_sync write_is_eio; do
        cases "disk_scenes a_failed_$scene" --frames 48 --raw 1M --latency-us 50 --clean off --fail-file-write 1
    done
}

@test "a program whose file cannot be read ends with SIGBUS" {
    local nth
    for nth in 1 2; do # the page that the kernel clears for the bss, and the first instruction's
        boot -135 --file-latency-us 10 --readahead 0 --fail-file-read "$nth" -- "$BUSYBOX" true
        contains "$(field task reason)" 'could not be read from its file'
    done
}

@test "dbscan reads its table through a mapping" {
    boot --frames 96 --raw 1M -- dbscan mapped 256 32 2
    intact 1
    holds 'raw_writes == 256' 'raw_reads >= 2 * 256' 'pgfileout == 0'
}
