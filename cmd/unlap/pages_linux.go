package main

import "syscall"

// useHugePages asks for them where the system gives them only on request. Page faults are a tenth of a short run.
func useHugePages(memory []byte) {
	_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) // A system that has none uses small ones.
}
