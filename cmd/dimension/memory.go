package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	freelyUsed   = 512 << 20 // bytes
	garbageShare = 0.12      // of the live heap, past that
)

// holdHeapClose makes a large run collect its garbage sooner, unless the environment tunes the collector. Go lets a
// heap double between collections. A large one here is the study, which lives to the end, so that only wastes memory.
func holdHeapClose() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	var adjust func(struct{})
	adjust = func(struct{}) {
		debug.SetMemoryLimit(max(freelyUsed, int64(memoryNeeded())))
		runtime.AddCleanup(new(*byte), adjust, struct{}{}) // runs after the next collection
	}
	adjust(struct{}{})
}

// memoryNeeded is the live heap, room for its garbage, and what the runtime uses besides.
func memoryNeeded() float64 {
	read := func(name string) float64 {
		sample := []metrics.Sample{{Name: name + ":bytes"}}
		metrics.Read(sample)
		return float64(sample[0].Value.Uint64())
	}
	const heap = "/memory/classes/heap/"
	besides := read("/memory/classes/total") - read(heap+"objects") - read(heap+"free") - read(heap+"released")
	return (1+garbageShare)*read("/gc/heap/live") + besides
}
