package attr

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo"
)

func planOf(t *testing.T, opts Options, objects ...string) (*Plan, error) {
	layer := &geo.Layer{Fields: []geo.Field{{Name: "a", Type: "TEXT"}}}
	for _, object := range objects {
		layer.Features = append(layer.Features, geo.Feature{Properties: geo.Value(object)})
	}
	return NewPlan(t.Context(), layer, slices.Repeat([]bool{true}, len(objects)), opts)
}

// mergeAll merges objects, each of which passes once.
func mergeAll(t *testing.T, opts Options, objects ...string) (geo.Value, []string) {
	t.Helper()
	plan, err := planOf(t, opts, objects...)
	if err != nil {
		t.Fatal(err)
	}
	var passes []Pass
	for i := range objects {
		passes = append(passes, Pass{Feature: int32(i)})
	}
	var m Merger
	properties := m.Properties(plan, passes)
	return properties, Disputed(&m.Agreement)
}

func objectsOf(values ...string) (objects []string) {
	for _, value := range values {
		objects = append(objects, `{"a":`+value+`}`)
	}
	return objects
}

var a = []string{"a"}

func TestAgreement(t *testing.T) {
	for _, c := range []struct{ first, second, want, disputed string }{
		{``, `null`, ``, ""},
		{`{ }`, `{ }`, ``, ""},
		{`{"x": 2.50 }`, `{"x": 2.50 }`, `"x": 2.50,`, ""},
		{`{"x":2.50,"y":"é"}`, `{"y":"\u00e9","x":25e-1}`, `"x":2.50,"y":"é",`, ""},
		{`{"x":2}`, `{"x":"2"}`, `"x":null,`, "x"},
		{`{"x":9007199254740993}`, `{"x":9007199254740992}`, `"x":null,`, "x"},
		{`{"x":1,"y":null}`, `{"\"":true}`, `"x":null,"y":null,"\"":null,`, `" x`},
	} {
		got, disputed := mergeAll(t, Options{}, c.first, c.second)
		if want := `{` + c.want + `"count":2,"sources":[0,1]}`; string(got) != want || strings.Join(disputed, " ") != c.disputed {
			t.Errorf("%s and %s gave %s with %q disputed, want %s with %q", c.first, c.second, got, disputed, want, c.disputed)
		}
	}
}

func TestTotals(t *testing.T) {
	for _, c := range []struct {
		values                    []string
		sum, mean, min, max, list geo.Value
	}{
		{[]string{"9007199254740993", "2", "null"}, "9007199254740995", "4503599627370497.5", "2", "9007199254740993", "[9007199254740993,2]"},
		{[]string{"9223372036854775807", "1"}, "9223372036854775808", "4611686018427387904.0", "1", "9223372036854775807", "[9223372036854775807,1]"},
		{[]string{"0.1", "0.2", "0.20"}, "0.5", "0.16666666666666666", "0.1", "0.2", "[0.1,0.2]"},
		{[]string{"-0.05", "1e2", "0.05"}, "100.0", "33.333333333333336", "-0.05", "100.0", "[-0.05,1e2,0.05]"},
		{[]string{`"007"`, `" +5 "`, `""`}, "12", "6.0", "5", "7", `["007"," +5 "]`},
		{[]string{`"0,70"`, `"1,250"`}, "1.95", "0.975", "0.7", "1.25", `["0,70","1,250"]`},
		{[]string{"null", "null"}, "null", "null", "null", "null", "[]"},
	} {
		got, _ := mergeAll(t, Options{Sum: a, Mean: a, Min: a, Max: a, List: a}, objectsOf(c.values...)...)
		for name, want := range map[string]geo.Value{"a": c.sum, "a_mean": c.mean, "a_min": c.min, "a_max": c.max, "a_list": c.list} {
			if got.Get(name) != want {
				t.Errorf("%s of %v is %s, want %s", name, c.values, got.Get(name), want)
			}
		}
	}
}

func TestSumsAgreeWithRationals(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		var values []string
		want := new(big.Rat)
		for range 1 + r.IntN(5) {
			value := fmt.Sprintf("%d.%03de%d", r.IntN(200)-100, r.IntN(1000), r.IntN(41)-20)
			term, _ := new(big.Rat).SetString(value)
			values, want = append(values, value), want.Add(want, term)
		}
		properties, _ := mergeAll(t, Options{Sum: a}, objectsOf(values...)...)
		if got, ok := new(big.Rat).SetString(string(properties.Get("a"))); !ok || got.Cmp(want) != 0 {
			t.Fatalf("%v add up to %s, want %s", values, properties, want.FloatString(25))
		}
	}
}

func TestEmptyCellsAreSkipped(t *testing.T) {
	got, _ := mergeAll(t, Options{First: a, List: a}, objectsOf(`""`, `"5"`)...)
	if want := `{"a":"5","a_list":["5"],"count":2,"sources":[0,1]}`; string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEachPassCountsAndNamesStayApart(t *testing.T) {
	opts := Options{Sum: []string{"count"}, First: a, Max: []string{"count", "count"}}
	plan, err := planOf(t, opts, `{"a":null,"count":1,"_count":0}`, `{"a":"x","count":10,"count_max":0}`)
	if err != nil {
		t.Fatal(err)
	}
	got := new(Merger).Properties(plan, []Pass{{Feature: 0}, {Feature: 1}, {Feature: 1}})
	if want := `{"a":"x","count":21,"_count":null,"count_max":null,"_count_max":10,"__count":3,"sources":[0,1]}`; string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestASumLosesItsDeclaredType(t *testing.T) {
	for want, opts := range []Options{{Sum: a}, {First: a}} {
		if plan, err := planOf(t, opts, `{"a":"1"}`); err != nil || len(plan.Fields()) != want {
			t.Errorf("%+v: got the error %v, or not %d fields", opts, err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		opts         Options
		value, words string
	}{
		{Options{Sum: a}, `"12 km"`, `--sum a: feature 1 has "12 km"`},
		{Options{Mean: a}, `"1,250"`, "thousands or decimals"},
		{Options{Min: a}, `true`, "not a number"},
		{Options{Max: a}, `"NaN"`, "not a number"},
		{Options{Max: a}, `"1x1"`, "not a number"},
		{Options{Sum: a}, `1e999999999`, "not a number"},
		{Options{Sum: a, First: a}, `1`, "choose one"},
		{Options{List: []string{"A"}}, `1`, `"a"`},
	} {
		if _, err := planOf(t, c.opts, objectsOf("1", c.value)...); err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%+v on %s: got the error %v, want one with %s", c.opts, c.value, err, c.words)
		}
	}
}

func FuzzParseNumber(f *testing.F) {
	for _, seed := range []string{"0", "-.5", "+7.", "1e-3", "007E+2", "1_0", "--1", ".-5", "-0.0", "", "."} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, ok := parseNumber(text)
		if !ok {
			return
		}
		written := string(appendNumber(nil, n, true))
		got, _ := new(big.Rat).SetString(written)
		if want, ok := new(big.Rat).SetString(text); !ok || got == nil || got.Cmp(want) != 0 {
			t.Errorf("%q is written as %q", text, written)
		}
	})
}

func TestEqualValues(t *testing.T) {
	for _, c := range []struct {
		a, b           geo.Value
		equal, sameKey bool
	}{
		{`2.5`, `2.50`, true, true}, {`100`, `1e2`, true, true}, {`0`, `-0.0`, true, true}, {``, `null`, true, true},
		{`7.0`, `"7"`, false, true}, {`null`, `""`, false, true}, {`"7.0"`, `"7"`, false, false}, {`2.5`, `25`, false, false},
	} {
		if Equal(c.a, c.b) != c.equal || (Key(c.a) == Key(c.b)) != c.sameKey {
			t.Errorf("%s and %s have the spellings %s and %s", c.a, c.b, Canonical(c.a), Canonical(c.b))
		}
	}
}

func TestDotsThatGroupThousands(t *testing.T) {
	counts := objectsOf(`"12.500"`, `"800"`)
	if plan, err := planOf(t, Options{Sum: a}, counts...); err != nil || !strings.Contains(fmt.Sprint(plan.Warnings), "--decimal-comma") {
		t.Errorf("got the error %v, or no warning", err)
	}
	if plan, err := planOf(t, Options{Sum: a}, objectsOf(`"12.500"`, `"0.800"`, `1.250`)...); err != nil || plan.Warnings != nil {
		t.Errorf("got the error %v, or a needless warning", err)
	}
	// A JSON number has its point, whatever the text beside it has.
	got, _ := mergeAll(t, Options{Sum: a, DecimalComma: true}, append(counts, objectsOf(`"1.000.000,25"`, `0.5`)...)...)
	if got.Get("a") != "1013300.75" {
		t.Errorf("got %s", got)
	}
	if _, err := planOf(t, Options{Sum: a, DecimalComma: true}, objectsOf(`"12.5"`)...); err == nil {
		t.Error("12.5 was read with a decimal comma")
	}
}

func TestDirections(t *testing.T) {
	plan, err := planOf(t, Options{Oneway: "o", Sum: a, ByDirection: true}, `{"o":"True","a":5}`, `{"o":-1,"a":7}`, `{"a":1}`)
	if err != nil {
		t.Fatal(err)
	}
	for want, passes := range map[geo.Value][]Pass{
		`{"o":"yes","a":12,"a_forward":12,"a_backward":0,"count_forward":2,"count_backward":0,"count":2,"sources":[0,1]}`: {{}, {Feature: 1, Against: true}},
		`{"o":"no","a":12,"a_forward":5,"a_backward":7,"count_forward":1,"count_backward":1,"count":2,"sources":[0,1]}`:   {{}, {Feature: 1}},
		`{"a":1,"o":"no","a_forward":1,"a_backward":0,"count_forward":1,"count_backward":0,"count":1,"sources":[2]}`:      {{Feature: 2}},
	} {
		if got := new(Merger).Properties(plan, passes); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func ExampleObject() {
	var o Object
	o.Begin(`{"speed": 2.50}`)
	o.Text("name", `"A"`)
	o.Real("length", 3)
	o.Ints("sources", []int{1, 2})
	fmt.Println(o.Close(), o.Close())
	// Output: {"speed": 2.50,"name":"\"A\"","length":3.0,"sources":[1,2]} {}
}
