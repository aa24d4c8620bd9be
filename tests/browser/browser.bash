# Drives headless Chromium through the DevTools protocol, over a pipe: messages of JSON that each end in NUL.
# shellcheck shell=bash

# browser_start FOLDER: the browser keeps its profile there, and has no network. It ends when its pipe closes.
browser_start() {
    local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
        --disable-component-update --disable-sync --host-resolver-rules='MAP * ~NOTFOUND')
    ((EUID != 0)) || flags+=(--no-sandbox) # Chromium's sandbox does not start for root
    coproc BROWSER {
        exec timeout 300 "${CHROMIUM:-chromium-headless-shell}" "${flags[@]}" --remote-debugging-pipe \
            --user-data-dir="$1/profile" 3<&0 4>&1 </dev/null &>"$1/browser.log"
    }
    exec {TO_BROWSER}>&"${BROWSER[1]}" {FROM_BROWSER}<&"${BROWSER[0]}"
    BROWSER_EVENTS=$1/events TAB=''
    local target
    target=$(ask Target.createTarget '{"url": "about:blank"}' | jq .targetId)
    TAB=$(ask Target.attachToTarget "{\"targetId\": $target, \"flatten\": true}" | jq .sessionId)
    tell Runtime.enable
    tell Network.enable
    tell Page.enable
}

browser_stop() {
    local browser=$BROWSER_PID
    printf '{"id": 2, "method": "Browser.close"}\0' >&"$TO_BROWSER"
    wait "$browser"
}

# await PATTERN: prints the next message that matches, and keeps those before it in $BROWSER_EVENTS.
await() {
    local message
    while IFS= read -r -d '' -t 60 -u "$FROM_BROWSER" message; do
        [[ $message =~ $1 ]] && echo "$message" && return
        echo "$message" >>"$BROWSER_EVENTS"
    done
    echo "the browser sent nothing like $1" >&2
    return 1
}

send() {
    printf '{"id": 1, %s "method": "%s", "params": %s}\0' "${TAB:+\"sessionId\": $TAB,}" "$1" "${2:-{\}}" >&"$TO_BROWSER"
}

# ask METHOD [PARAMETERS]: prints the result.
ask() {
    send "$@"
    await '^\{"id":1,' | jq -e '.result // (.error | halt_error)'
}

tell() {
    send "$@"
    [[ $(await '^\{"id":1,') == '{"id":1,"result"'* ]]
}

# screen WIDTH HEIGHT
screen() {
    tell Emulation.setDeviceMetricsOverride \
        "{\"width\": $1, \"height\": $2, \"deviceScaleFactor\": 1, \"mobile\": false}"
}

# visit FILE[#STEP]
visit() {
    send Page.navigate "{\"url\": \"file://$PWD/$1\"}"
    await Page.loadEventFired >/dev/null
    evaluate 1 >/dev/null
}

# evaluate JAVASCRIPT: prints its value as JSON.
evaluate() {
    send Runtime.evaluate "$(jq -cn --arg code "$1" '{expression: $code, returnByValue: true}')"
    await '^\{"id":1,"result":\{"result"' | jq -c '.result | (.exceptionDetails // empty | halt_error), .result.value'
}

# press KEY...: as KeyboardEvent.key names them.
press() {
    local key
    for key; do
        tell Input.dispatchKeyEvent "{\"type\": \"keyDown\", \"key\": \"$key\"}"
        tell Input.dispatchKeyEvent "{\"type\": \"keyUp\", \"key\": \"$key\"}"
    done
}

# click SELECTOR: with the mouse, at the element's middle.
click() {
    local place type
    place=$(evaluate "(box => ({x: box.x + box.width / 2, y: box.y + box.height / 2}))
        (document.querySelector('$1').getBoundingClientRect())")
    for type in mousePressed mouseReleased; do
        tell Input.dispatchMouseEvent "${place%\}}, \"type\": \"$type\", \"button\": \"left\", \"clickCount\": 1}"
    done
}
