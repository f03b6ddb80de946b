package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// largeLayer is the size of a layer, in bytes, from which memory matters more than time.
const largeLayer = 96 << 20

// How far, in percent, the heap may grow between collections once a large layer is read.
const (
	// tightGrowth takes a quarter off the peak, for a tenth more time.
	tightGrowth = 50
	// tightestGrowth is for --width. Its triangulation is several times the size of the
	// layer, and costs the collector nothing, since it has no pointers.
	tightestGrowth = 15
)

// holdLayer calls read, and then sets the collector's pace, unless GOGC does.
func holdLayer(growth int, read func() error) error {
	if os.Getenv("GOGC") != "" {
		return read()
	}
	// Nearly all that is read stays, so collecting it again and again frees nothing.
	// This puts off the first collection, and takes no memory, since it is never touched.
	ballast := make([]byte, largeLayer)
	useHugePages(ballast) // The heap grows into it once it is freed.
	err := read()
	runtime.KeepAlive(ballast)
	var heap runtime.MemStats
	if runtime.ReadMemStats(&heap); heap.HeapAlloc > 2*largeLayer {
		debug.SetGCPercent(growth)
	}
	go runtime.GC() // Until one has freed the ballast, it counts as part of the heap.
	return err
}
