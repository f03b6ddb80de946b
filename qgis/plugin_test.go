// Package qgis_test runs the tests of the Processing plugin in QGIS.
package qgis_test

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestPlugin(t *testing.T) {
	cache, _ := os.UserCacheDir() // without one, QGIS is just not found there
	prefix := cmp.Or(os.Getenv("UNLAP_QGIS"), filepath.Join(cache, "unlap-qgis"))
	python := filepath.Join(prefix, "share", "qgis", "python")
	if _, err := os.Stat(python); err != nil {
		if os.Getenv("UNLAP_QGIS") != "" {
			t.Fatalf("UNLAP_QGIS is no prefix of QGIS: %v", err)
		}
		t.Skip("QGIS is not installed: run .ci/qgis, or set UNLAP_QGIS to its prefix")
	}

	// A copy keeps Python's files out of the source, and shows go test what to watch.
	home := t.TempDir()
	for _, folder := range []string{"unlap", "tests"} {
		if err := os.CopyFS(filepath.Join(home, folder), os.DirFS(folder)); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.CopyFS(filepath.Join(home, "samples"), os.DirFS("../samples")); err != nil {
		t.Fatal(err)
	}
	// Nor may go test take the last result once the command has a new flag.
	sources, _ := filepath.Glob("../cmd/unlap/*.go") // the pattern is well formed
	for _, source := range sources {
		if _, err := os.Stat(source); err != nil {
			t.Fatal(err)
		}
	}
	command := filepath.Join(home, "bin", "unlap")
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", command, "../cmd/unlap").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}

	run := exec.CommandContext(t.Context(), filepath.Join(prefix, "bin", "python3"), "-m", "unittest", "-v")
	run.Dir = home
	run.Env = append(os.Environ(),
		"UNLAP="+command,
		"UNLAP_SAMPLES="+filepath.Join(home, "samples"),
		"PYTHONPATH="+python+string(os.PathListSeparator)+filepath.Join(python, "plugins"),
		"QGIS_PREFIX_PATH="+prefix,
		"QGIS_CUSTOM_CONFIG_PATH="+filepath.Join(home, "profile"),
		"QT_QPA_PLATFORM=offscreen",
		"GDAL_DATA="+filepath.Join(prefix, "share", "gdal"),
		"PROJ_DATA="+filepath.Join(prefix, "share", "proj"),
		"PROJ_NETWORK=OFF")
	out, err := run.CombinedOutput()
	if t.Logf("%s", out); err != nil {
		t.Fatal(err)
	}
}
