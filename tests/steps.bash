# For the tests that hold the steps of `sim` and `replay` against tests/clock-model.awk.
# shellcheck shell=bash

# random_case SEED: three lines: a count of frames, a start that may be empty or have empty frames, and references.
random_case() {
    awk -v seed="$1" 'BEGIN {
        srand(seed)
        print frames = 1 + int(rand() * 7)
        pages = frames + 1 + int(rand() * 4)
        given = seed % 5 == 0 ? 0 : seed % 5 == 1 ? 1 + int(rand() * frames) : frames
        hand = int(rand() * (given + 1))
        split("|(A)|(D)|(AD)", bits, "|")
        for (frame = 0; frame < given; frame++) {
            do page = int(rand() * (pages + 2)); while (page in taken)
            taken[page]
            if (seed % 5 < 3 && frame != hand && rand() < 0.3)
                printf "- "
            else
                printf "%s%d%s ", frame == hand ? ">" : "", page, bits[1 + int(rand() * 4)]
        }
        print ""
        share = rand()
        for (refs = 40; refs--;)
            printf "%d%s ", int(rand() * pages), rand() < share ? "w" : ""
        print ""
    }'
}

# equals_model SEED LOAD_ACCESSED COMMAND [ARG...]: fails unless clock and esc take each step as the model does.
equals_model() {
    local frames start refs policy actual expected=
    { read -r frames && read -r start && read -r refs; } < <(random_case "$1")
    for policy in clock esc; do
        expected+=$(awk -f "$ROOT/tests/clock-model.awk" -v policy=$policy -v frames="$frames" -v start="$start" \
            -v load_accessed="$2" <<<"$refs")$'\n'
    done
    local arguments=("${@:3}" --policy 'clock,esc' --frames "$frames" ${start:+--start "$start"} --load-accessed "$2" --refs "$refs")
    actual=$("$SECONDHAND" "${arguments[@]}" --audit on --steps --json | jq -r '.[] |
        (.steps[] | "victim=\(.victims | join(",")) cleared=\(if .victims == [] then [] else .cleared end | join(",")) " +
            (.frames | map(if . then .page + (if .accessed then "A" else "" end) + (if .dirty then "D" else "" end)
                else "-" end) | join(" "))),
        "\(.faults) \(.writes)"')
    same "${arguments[*]}"$'\n'"$actual"$'\n' "${arguments[*]}"$'\n'"$expected"
}
