# gdb commands that look into the kernel. docs/debugging.md shows them at work.
set confirm off
set pagination off

# The list holds links; this finds the group around one.
define group-of
    set $group = (struct task_group *)($arg0 ? (char *)$arg0 - (unsigned)&((struct task_group *)0)->in_groups : 0)
end

define tasks
    group-of groups.first
    while $group
        set $link = $group->tasks.first
        while $link
            set $task = (struct task *)((char *)$link - (unsigned)&((struct task *)0)->in_group)
            printf "%c %3u  %-16s ", $task == current ? '*' : ' ', $group->id, $group->name
            output $task->state
            echo \n
            set $link = $link->next
        end
        group-of $group->in_groups.next
    end
end
document tasks
List the tasks, with a line for each thread. A star marks the one that is running.
end

define page-table
    set $group = current ? current->group : 0
    if $argc
        group-of groups.first
        while $group && $group->id != $arg0
            group-of $group->in_groups.next
        end
    end
    if !$group || !$group->space
        echo There is no such task, or it has no address space yet.\n
    else
        set $first = ((unsigned)'paging.c'::first_frame)
        set $table = 0
        echo address     frame  bits\n
        while $table < 768
            set $pde = $group->space->tables->directory[$table]
            set $index = 0
            while $pde && $index < 1024
                set $pte = ((unsigned *)(($pde & ~0xfff) + 0xc0000000))[$index]
                if $pte & 1
                    printf "0x%08x %6d  %c%c%c\n", $table << 22 | $index << 12, (int)(($pte & ~0xfff) - $first) / 4096, \
                        $pte & 2 ? 'W' : '-', $pte & 0x20 ? 'A' : '-', $pte & 0x40 ? 'D' : '-'
                end
                set $index++
            end
            set $table++
        end
    end
end
document page-table
page-table [TASK]: the hardware's mappings of a task, with the writable, accessed and dirty bits.
end

define frames
    set $number = 0
    echo frame  address     slot  state\n
    while $number < mm.config.frames
        set $frame = &mm.frames[$number]
        printf "%5u  ", $number
        if $frame->page
            printf "0x%08x %5d  ", $frame->page->sharers ? $frame->page->sharers->word & ~0xfff : 0, $frame->page->slot.number
        else
            printf "%18s", ""
        end
        output (enum mm_frame_state)$frame->state
        if $frame->state == MM_FRAME_SEATED
            printf " in seat %u", $frame->seat
        end
        echo \n
        set $number++
    end
end
document frames
Each frame with an address of its page, its swap slot (-1 for none) and its state.
end

define hand
    set $set = current && current->group->space ? current->group->space->pages->set : mm.common_set
    if $set->policy.kind->hand
        set $seat = $set->policy.kind->hand(&$set->policy)
        printf "%s: the hand is at seat %d", $set->policy.kind->name, $seat
        if $seat < $set->policy.seats && $set->seats[$seat]
            printf ", frame %u", $set->seats[$seat]->id.number
        end
        echo \n
    else
        printf "%s has no hand\n", $set->policy.kind->name
    end
end
document hand
Where the hand of the running task's policy points.
end
