# clock and esc as the textbook tells them, with none of the pager's code or shortcuts.
# Takes the variables policy, frames, start and load_accessed, and reads a reference string. For each reference it
# prints the victim, the pages whose A was cleared, and the frames; at the end, the faults and writes.
function advance() {
    hand = (hand + 1) % frames
}

function clear() {
    accessed[hand] = 0
    cleared = cleared (cleared == "" ? "" : ",") page[hand]
}

function clock() {
    for (; accessed[hand]; advance())
        clear()
}

function esc(    turn) {
    for (;;) {
        for (turn = 0; turn < frames; turn++) {
            if (!accessed[hand] && !dirty[hand])
                return
            advance()
        }
        for (turn = 0; turn < frames; turn++) {
            if (!accessed[hand] && dirty[hand])
                return
            if (accessed[hand])
                clear()
            advance()
        }
    }
}

function find(name,    frame) {
    for (frame = 0; frame < frames; frame++)
        if (page[frame] == name)
            return frame
    return -1
}

function load(name,    frame) {
    faults++
    if ((frame = find("-")) < 0) {
        if (policy == "esc")
            esc()
        else
            clock()
        frame = hand
        victim = page[frame]
        writes += dirty[frame]
        advance()
    }
    page[frame] = name
    accessed[frame] = load_accessed == "on"
    dirty[frame] = 0
    return frame
}

function show(    frame, line) {
    for (frame = 0; frame < frames; frame++)
        line = line " " (page[frame] == "-" ? "-" : page[frame] (accessed[frame] ? "A" : "") (dirty[frame] ? "D" : ""))
    print "victim=" victim " cleared=" cleared line
}

BEGIN {
    hand = 0
    given = split(start, words)
    for (frame = 0; frame < frames; frame++) {
        word = frame < given ? words[frame + 1] : "-"
        if (word ~ />/)
            hand = frame
        accessed[frame] = word ~ /A/
        dirty[frame] = word ~ /D/
        gsub(/[>()AD]/, "", word)
        page[frame] = word
    }
}

{
    for (field = 1; field <= NF; field++) {
        name = $field
        write = sub(/w/, "", name)
        victim = cleared = ""
        if ((frame = find(name)) >= 0)
            accessed[frame] = 1
        else
            frame = load(name)
        dirty[frame] = dirty[frame] || write
        show()
    }
}

END {
    print faults + 0, writes + 0
}
