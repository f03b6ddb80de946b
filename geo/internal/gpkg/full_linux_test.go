package gpkg

import (
	"os"
	"syscall"
	"testing"
)

func TestAFullDiskLeavesTheFileAsItWas(t *testing.T) {
	path, _ := made(t, roads("{}"), "")
	before, err := os.ReadFile(path)
	must(t, err)
	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: limit.Max}))
	err = put(t, path, "roads", scattered(30_000)) // more than SQLite keeps in memory
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	mentions(t, err, "disk may be full")
	if after, _ := os.ReadFile(path); string(after) != string(before) || journalSize(path, "-journal") >= 0 {
		t.Error("the file has changed, or its journal is left")
	}
}
