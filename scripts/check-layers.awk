# The rules of the layers. It reads the lines "KIND FILE NAME" of check-layers, prints each breach, and fails if any.
BEGIN {
    MOST_HOOKS = 12
    LARGEST_CIRCLE["mm"] = 1
    LARGEST_CIRCLE["kernel"] = 3

    # The folders of mm/, from the bottom up. Plug-ins stand beside them, and only the top may name one.
    TOP = split("mm/records mm/io mm/reclaim mm", layers, " ")
    for (i = 1; i <= TOP; i++)
        level[layers[i]] = i
    plug_in["mm/policy"] = plug_in["mm/store"] = 1
}

$1 == "function" || $1 == "variable" { home[$3] = $2; kind[$3] = $1; files[$2] = 1 }
$1 == "needs" { needs[$2, $3] = 1; files[$2] = 1 }
$1 == "public" { public[$3] = 1 }
$1 == "declares" { declares[$2, $3] = 1; headers[$2] = 1 }
$1 == "includes" && folder($2) in plug_in && $3 ~ /^mm\/|\.\./ && folder($3) != folder($2) {
    breach($2 " includes " $3 ", which is no public header")
}

function breach(text) {
    print "layers: " text
    failed = 1
}

function part(file) {
    return substr(file, 1, index(file, "/") - 1)
}

# At most two levels deep: mm/policy/lib/list.c is in mm/policy.
function folder(file,    names) {
    return split(file, names, "/") > 2 ? names[1] "/" names[2] : names[1]
}

function check_pager_use(file, name, owner,    from, to) {
    if (name ~ /^(mm_port_.*|memcpy|memset|__[a-z]+[sdt]i[234])$/)
        return
    from = folder(file)
    to = folder(owner)
    if (part(owner) != "mm")
        breach(file " uses " name ", which is outside mm/ and no part of the port")
    else if (from in plug_in && to != from && !(name in public))
        breach(file " uses " name ", which no public header declares")
    else if (from in level && level[from] < (to in level ? level[to] : TOP))
        breach(file " uses " name " of " owner ", which is in a higher layer")
}

function check_hook(file, name, owner) {
    if (kind[name] != "function")
        breach(file " uses the variable " name " of " owner)
    else if (name !~ /^linux_/)
        breach(file " calls " name " of " owner ", which is no linux_* hook")
    else
        hooks[name] = 1
}

function check_hook_header(    name, header, count, names, found, used, header_count, header_names) {
    for (name in hooks) {
        count++
        names = names " " name
        found = 0
        for (header in headers)
            if ((header, name) in declares)
                found = used[header] = 1
        if (!found)
            breach("no header declares the hook " name)
    }
    if (count > MOST_HOOKS)
        breach("the kernel takes " count " functions from kernel/linux/, and may take " MOST_HOOKS ":" names)
    for (header in used) {
        header_count++
        header_names = header_names " " header
    }
    if (header_count > 1)
        breach("the linux_* hooks are declared in more than one header:" header_names)
}

function mark_reached(start, file,    other) {
    for (other in files)
        if ((file, other) in uses && !((start, other) in reaches)) {
            reaches[start, other] = 1
            mark_reached(start, other)
        }
}

# A circle is a set of files of which each reaches all the others.
function check_circle(start,    file, other, size, circle, links) {
    for (file in files)
        if ((start, file) in reaches && (file, start) in reaches) {
            circle[file] = reported[file] = 1
            size++
        }
    if (size <= LARGEST_CIRCLE[part(start)])
        return
    for (file in circle) {
        links = ""
        for (other in circle)
            if ((file, other) in uses)
                links = links " " other " (" uses[file, other] ")"
        breach("in a circle of " size " files, " file " uses" links)
    }
}

END {
    for (pair in needs) {
        split(pair, halves, SUBSEP)
        file = halves[1]
        name = halves[2]
        owner = name in home ? home[name] : ""
        if (part(file) == "mm")
            check_pager_use(file, name, owner)
        if (folder(owner) == "kernel/linux" && folder(file) != "kernel/linux")
            check_hook(file, name, owner)
        else if (part(file) == part(owner) && part(file) in LARGEST_CIRCLE)
            uses[file, owner] = name
    }
    check_hook_header()
    for (file in files) {
        if (part(file) == "mm" && !(folder(file) in level || folder(file) in plug_in))
            breach(file " is in a folder that has no place among the layers")
        mark_reached(file, file)
    }
    for (file in files)
        if ((file, file) in reaches && !(file in reported))
            check_circle(file)
    exit failed
}
