#!/usr/bin/env bats
# The player that `--steps -o FILE.html` writes, in a real browser.
load ../helpers
load browser

REFS='7 0w 1 2 0 3w 0 4 2 3 0w 3 2 1'

# What each policy's part of the page shows. The hand's frame is the one that lies where it is drawn to point.
SHOWN='[...document.querySelectorAll("main section")].map(section => {
    const text = (selector, within = section) => within.querySelector(selector)?.innerText ?? null;
    const middle = shape => (box => [box.x + box.width / 2, box.y + box.height / 2])(shape.getBoundingClientRect());
    const cards = [...section.querySelectorAll(".frame")], [x, y] = middle(section.querySelector(".hand path"));
    const distances = cards.map(card => Math.hypot(middle(card)[0] - x, middle(card)[1] - y));
    return {
        policy: text("h2"), current: text("[aria-current]", document), verdict: text(".badge"), why: text(".why"),
        counts: [".faults", ".hits", ".writes"].map(count => Number(text(count))),
        hand: x ? distances.indexOf(Math.min(...distances)) : null,
        frames: cards.map(card => [text(".page", card), ...[...card.querySelectorAll(".bit, .note")].map(part => part.innerText)].join(" ")),
        cleared: cards.filter(card => text(".tag", card) === "A 1→0").map(card => text(".page", card)).sort(),
    };
})'

# The same for each step, from the JSON.
# shellcheck disable=SC2016 # the variables are jq's
EXPECTED='range(.[0].refs) as $index | map(.steps[:$index + 1] as $past | $past[-1] as $step | {
    policy, current: ($step.page + if $step.write then "w" else "" end),
    verdict: (if $step.fault then "Fault" else "Hit" end), why: ($step.why // ""),
    counts: [($past | map(select(.fault)), map(select(.fault | not)) | length), ($past | map(.written) | add)],
    hand: ($step.frames | map(.hand) | index(true)),
    frames: ($step.frames | map(if . then
        "\(.page) A=\(if .accessed then 1 else 0 end) D=\(if .dirty then 1 else 0 end) \(.note)" else "–" end)),
    cleared: (($step.cleared // []) - $step.victims | sort)})'

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    browser_start "$BATS_TEST_TMPDIR"
    screen 1280 720
    tell Emulation.setEmulatedMedia '{"features": [{"name": "prefers-reduced-motion", "value": "reduce"}]}'
}

# No script failed, and the page asked for nothing but itself.
teardown() {
    browser_stop
    same "$(jq -c 'select(.method == "Runtime.exceptionThrown" or .method == "Page.javascriptDialogOpening" or
        (.method == "Network.requestWillBeSent" and (.params.request.url | test("^data:|/steps.html") | not)))' \
        "$BROWSER_EVENTS")" ''
}

# player ARG...: opens the player of this simulation, whose JSON is in steps.json.
player() {
    "$SECONDHAND" sim --steps -o steps.html -o steps.json "$@" >/dev/null
    visit steps.html
}

at_step() {
    same "$(evaluate 'document.querySelector("h1").innerText.split(" ")[1]')" "\"$1\""
}

each_step_is_as_in_json() {
    local expected steps=0
    while read -r expected; do
        press ArrowRight
        same "$(evaluate "$SHOWN")" "$expected"
        steps=$((steps + 1))
    done < <(jq -c "$EXPECTED" steps.json)
    same "$steps" "$1"
}

@test "each step shows what the JSON says, for policies side by side" {
    player --policy clock,esc,fifo,aging --frames 3 --tick-refs 4 --refs "$REFS"
    each_step_is_as_in_json 14
    same "$(evaluate 'new Set([...document.querySelectorAll("section")].map(section => section.offsetTop)).size')" 1
}

@test "a start is step 0, and the hand goes on from it" {
    player --policy clock,esc --start '7(A) 5 >0(AD) 1(D) -' --load-accessed off --refs '2 3w 7 4 6 1 5 0'
    same "$(evaluate "$SHOWN" | jq -c '.[1] | [.verdict, .hand, .frames]')" \
        '["Start",2,["7 A=1 D=0 ","5 A=0 D=0 ","0 A=1 D=1 ","1 A=0 D=1 ","–"]]'
    each_step_is_as_in_json 8
}

@test "keys, buttons, the string and a link move it, and never past either end" {
    player --policy clock --frames 3 --refs "$REFS"
    for move in ArrowLeft=0 ArrowRight=1 ' =2' PageDown=3 PageUp=2 End=14 ArrowRight=14 ArrowLeft=13 Home=0; do
        press "${move%=*}"
        at_step "${move#*=}"
    done
    for move in '#string :nth-child(4)=4' '#fault=6' '#back=5' '#next=6' '#last=14' '#first=0' '#slider=7'; do
        click "${move%=*}"
        at_step "${move#*=}"
    done
    press ArrowRight
    at_step 8
    visit 'steps.html?link#9'
    at_step 9
}

@test "it plays by itself, and stops at the end" {
    player --refs '1 2 3'
    press p
    at_step 1
    same "$(evaluate 'document.querySelector("#play").innerText')" '"Pause"'
    for _ in {1..100}; do
        [[ $(evaluate 'document.querySelector("#play").innerText') == '"Play"' ]] && break
        sleep 0.2
    done
    at_step 3
}

@test "the names of pages stay text" {
    printf '%s\n' name '</script><b>x' '<img src=x onerror=alert(1)>' '<!--<script>' 'a&amp;b' '</script><b>x' >trace.csv
    player --policy clock,fifo --frames 2 --columns page=name trace.csv
    each_step_is_as_in_json 5
    same "$(evaluate 'document.querySelectorAll("img, main b:not([class])").length')" 0
}

@test "on a phone and on a projector, the faces, reasons and buttons are in view, and no frame hides another" {
    player --policy clock,esc --frames 6 --random 30 --pages 9 --writes 40
    press End
    for size in '360 740' '1024 768' '1920 1080'; do
        screen "${size% *}" "${size#* }"
        same "$size $(evaluate '(() => {
            const boxes = selector => [...document.querySelectorAll(selector)].map(part => part.getBoundingClientRect());
            const meet = (one, other) => one !== other && one.left < other.right && other.left < one.right &&
                one.top < other.bottom && other.top < one.bottom;
            const parts = boxes(".frame, .story, .counts, footer button");
            return parts.filter(box => box.left < 0 || box.right > innerWidth || box.bottom > innerHeight ||
                parts.some(other => meet(box, other))).length + " of " + parts.length;
        })()')" "$size \"0 of 22\""
    done
}
