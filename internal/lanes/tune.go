package lanes

import (
	"fmt"
	"math"
	"os"
	"runtime/pprof"
	"strconv"
	"syscall"
)

func env(name string, v float64) float64 {
	if s := os.Getenv("T_" + name); s != "" {
		v, _ = strconv.ParseFloat(s, 64)
	}
	return v
}

var tune = struct {
	thin, thinEnd, shiftLimit, centring, wedge, drift, steep, corner                                               float64
	open, own, reach, need, depth, anchor, spring, bend, friction, steps, rounds, stir, tight, knot, warm, a, b, c float64
}{
	env("thin", 0.1), env("thinEnd", 2), env("shiftLimit", 100), env("centring", 600), env("wedge", 0.54), env("drift", 2), env("steep", 0.7), env("corner", 1),
	env("open", 0.45), env("own", 0.25), env("reach", 1.5), env("need", 0.85), env("depth", 6), env("anchor", 0.05), env("spring", 0.1), env("bend", 0.01),
	env("friction", 0.04), env("steps", 100), env("rounds", 48), env("stir", 0.03), env("tight", 1.1), env("knot", 0.3), env("warm", 0.7), env("a", 0.004), env("b", 1.5), env("c", 0.005),
}

var stat struct{ passes, checked, first int }

var verbose = os.Getenv("T_v") != ""

func trace(format string, args ...any) {
	if name := os.Getenv("T_prof"); name != "" && format == "begin" {
		f, _ := os.Create(name)
		_ = pprof.StartCPUProfile(f)
	} else if format == "audited" {
		pprof.StopCPUProfile()
	}
	if verbose {
		var r syscall.Rusage
		_ = syscall.Getrusage(0, &r)
		fmt.Fprintf(os.Stderr, "%6.2f p%-3d c%-7d "+format+"\n", append([]any{float64(r.Utime.Nano()+r.Stime.Nano()) / 1e9, stat.passes, stat.checked}, args...)...)
		stat.passes, stat.checked, stat.first = 0, 0, 0
	}
}

// score is a quick copy of the judge's figures.
func (m *mesh) score(what string) {
	if os.Getenv("T_s") == "" {
		return
	}
	m.reindex()
	along := make([]float64, len(m.points))
	total, sharp, n := 0.0, 0, 0
	turning := 0.0
	lap := make([]float64, len(m.first))
	for l, i := range m.first {
		t0, first := total, i
		for ; i != none; i = m.points[i].next {
			along[i] = total
			n++
			if j := m.points[i].next; j != none {
				total += m.step(i, j).len()
				if h := m.points[i].prev; h != none {
					a, _ := m.step(h, i).unit()
					b, _ := m.step(i, j).unit()
					turning += math.Acos(clamp(a.dot(b), -1, 1))
					sharp += bit(a.dot(b) < 0.5)
				}
			} else if lap[l] = 1e30; m.points[i].pos == m.points[first].pos {
				lap[l] = total - t0
			}
		}
	}
	h := total / 200000
	at, crowded := h/2, 0.0
	var near []int32
	for _, i := range m.first {
		for ; i != none && m.points[i].next != none; i = m.points[i].next {
			j := m.points[i].next
			for ; at < along[j]; at += h {
				p, k := between(m.points[i].pos, m.points[j].pos, (at-along[i])/(along[j]-along[i])), m.scale(i)
				near = m.index.search(m.boxNear(p, p, k, 0.8), near)
				for _, s := range near {
					e := m.points[s].next
					foot, t := nearest(k.step(p, m.points[s].pos), k.step(p, m.points[e].pos))
					w := along[s] + t*(along[e]-along[s]) - at
					w = max(w, -w)
					if foot.len() < 0.8 && (m.points[s].line != m.points[i].line || min(w, lap[m.points[s].line]-w) > 4) {
						crowded += h
						break
					}
				}
			}
		}
	}
	fmt.Fprintf(os.Stderr, "SCORE %s crowded %.0f sharp %d points %d crossings %d turning %.0f\n", what, crowded*m.gap, sharp, n, len(m.crossings), turning)
}

func (f *inflation) diagnose(shifts []shift) {
	if os.Getenv("T_d") == "" {
		return
	}
	m := f.m
	to := map[int32]vec{}
	for _, s := range shifts {
		to[s.node] = m.scale(s.node).step(s.from, s.to)
	}
	var total, viol, flip, needy, slid int
	var growth, size float64
	for _, c := range f.contacts {
		if !f.needy(c) || c.wedge || c.distance > 0.1 {
			continue
		}
		a, b := m.ends(c)
		foot, t := nearest(m.step(c.node, a), m.step(c.node, b))
		n, d := foot.unit()
		rel := to[a].times(1 - t).add(to[b].times(t)).sub(to[c.node])
		g := (d + rel.dot(n)) / d
		total++
		growth += clamp(g, -5, 5)
		size += to[c.node].len()
		viol += bit(g < 0)
		needy += bit(g < 1)
		slid += bit(max(rel.cross(n), -rel.cross(n)) > 3*d)
		A, B := m.step(c.node, a), m.step(c.node, b)
		flip += bit(t > 0 && t < 1 && A.cross(B)*A.add(to[a]).sub(to[c.node]).cross(B.add(to[b]).sub(to[c.node])) < 0)
	}
	trace("DIAG thin %d growth %.2f move %.3f linearViol %d shrink %d slid %d flip %d", total, growth/float64(total), size/float64(total), viol, needy, slid, flip)
}

var hh, hf = env("hh", 0.12), env("hf", 0.6)
