// A Go program for the guest: it sleeps, reads the file that it is given, collects garbage, and recovers from a fault.
package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"runtime"
	"sort"
	"strings"
	"time"
)

func digest(lines []string, result chan<- string) {
	sort.Strings(lines)
	result <- fmt.Sprintf("%d lines %x", len(lines), sha256.Sum256([]byte(strings.Join(lines, "\n"))))
}

func followNil() {
	defer func() { fmt.Println("recovered:", recover()) }()
	var nowhere *int
	fmt.Println(*nowhere)
}

func main() {
	began := time.Now()
	time.Sleep(100 * time.Millisecond)
	fmt.Println("slept:", time.Since(began) >= 100*time.Millisecond)

	text, err := os.ReadFile(os.Args[1])
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	// Only a signal from the runtime can take the CPU from this loop.
	go func() {
		for {
		}
	}()
	lines := strings.Split(string(text), "\n")
	var results [4]chan string
	for part := range results {
		results[part] = make(chan string)
		go digest(lines[part*len(lines)/4:(part+1)*len(lines)/4], results[part])
	}
	for _, result := range results {
		fmt.Println(<-result)
	}
	runtime.GC()
	followNil()
}
