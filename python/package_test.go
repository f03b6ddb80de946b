// Package python_test runs the tests of pyunlap, with GeoPandas and Spark.
package python_test

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestPackage(t *testing.T) {
	cache, _ := os.UserCacheDir() // without one, Python is just not found there
	prefix := cmp.Or(os.Getenv("UNLAP_PYTHON"), filepath.Join(cache, "unlap-python"))
	python := filepath.Join(prefix, "bin", "python")
	if _, err := os.Stat(python); err != nil {
		if os.Getenv("UNLAP_PYTHON") != "" {
			t.Fatalf("UNLAP_PYTHON is no prefix of Python: %v", err)
		}
		t.Skip("GeoPandas and Spark are not installed: run .ci/python, or set UNLAP_PYTHON to their prefix")
	}

	// A copy keeps Python's files out of the source, and shows go test what to watch.
	home := t.TempDir()
	for _, folder := range []string{"pyunlap", "tests"} {
		if err := os.CopyFS(filepath.Join(home, folder), os.DirFS(folder)); err != nil {
			t.Fatal(err)
		}
	}
	command := filepath.Join(home, "bin", "unlap")
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", command, "../cmd/unlap").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	env := append(os.Environ(), "UNLAP="+command, "PYTHONPATH="+home, "PROJ_NETWORK=OFF")
	// conda keeps these in the prefix, and says where only when it is activated.
	for name, folder := range map[string]string{"JAVA_HOME": "lib/jvm", "PROJ_DATA": "share/proj"} {
		if _, err := os.Stat(filepath.Join(prefix, folder)); err == nil {
			env = append(env, name+"="+filepath.Join(prefix, folder))
		}
	}

	for _, suite := range []struct{ name, needs string }{{"frames", "geopandas"}, {"cells", "pyspark"}, {"spark", "pyspark"}} {
		t.Run(suite.name, func(t *testing.T) {
			if exec.CommandContext(t.Context(), python, "-c", "import pyarrow, "+suite.needs).Run() != nil {
				t.Skip(suite.needs + " or pyarrow is not installed")
			}
			if testing.Short() && suite.name == "spark" {
				t.Skip("it starts a cluster")
			}
			run := exec.CommandContext(t.Context(), python, "-m", "unittest", "-v", "tests.test_"+suite.name)
			run.Dir, run.Env = home, env
			out, err := run.CombinedOutput()
			if t.Logf("%s", out); err != nil {
				t.Fatal(err)
			}
		})
	}
}
