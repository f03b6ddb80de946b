package reduce

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/flat"
)

// A visit is an end or a pass of one part of a feature, named by a dart.
type visit struct {
	dart, line int32
	isEnd      bool
}

// joinParts keeps the parts of each feature connected where they met. Their ends
// are united already.
func (j *joiner) joinParts(ctx context.Context) error {
	var visits []visit
	for lo, hi := 0, 0; lo < len(j.Lines); lo = hi {
		for hi < len(j.Lines) && j.Lines[hi].Feature == j.Lines[lo].Feature {
			hi++
		}
		if hi == lo+1 || isOutline(j.Lines[lo:hi]) {
			continue
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		visits = j.appendVisits(visits[:0], lo, hi)
		slices.SortStableFunc(visits, func(a, b visit) int { return cmp.Compare(j.at[a.dart], j.at[b.dart]) })
		pieces := pieces{j, flat.Count(hi - lo), int32(lo)}
		j.eachCluster(visits, pieces.joinEnds)
		j.eachCluster(visits, pieces.joinIfApart)
	}
	return nil
}

// isOutline reports whether all parts are closed. Such rings may touch, but do
// not hold each other.
func isOutline(parts []Line) bool {
	return !slices.ContainsFunc(parts, func(l Line) bool {
		return l.Source.Len() > 0 && l.Source.At(0) != l.Source.At(l.Source.Len()-1)
	})
}

func (j *joiner) appendVisits(visits []visit, lo, hi int) []visit {
	for i := int32(lo); i < int32(hi); i++ {
		line := j.Lines[i]
		for e := line.First; e < line.End; e++ {
			visits = append(visits, visit{int32(2 * e), i, e == line.First})
		}
		if line.First < line.End {
			visits = append(visits, visit{int32(2*line.End - 1), i, true})
		}
	}
	return visits
}

// eachCluster calls do on each run of several visits to one cluster.
func (j *joiner) eachCluster(visits []visit, do func([]visit)) {
	for lo, hi := 0, 0; lo < len(visits); lo = hi {
		for hi < len(visits) && j.at[visits[hi].dart] == j.at[visits[lo].dart] {
			hi++
		}
		if hi > lo+1 {
			do(visits[lo:hi])
		}
	}
}

// pieces are the connected sets of one feature's parts, which start at line first.
type pieces struct {
	*joiner
	parts flat.Sets
	first int32
}

func (p pieces) unite(a, b visit) {
	p.sets.Unite(a.dart, b.dart)
	p.parts.Unite(a.line-p.first, b.line-p.first)
}

// joinEnds joins the ends in a cluster to the other parts that they meet from the side.
func (p pieces) joinEnds(visits []visit) {
	var ends []visit
	for _, v := range visits {
		if v.isEnd {
			ends = append(ends, v)
			p.unite(ends[0], v)
		}
	}
	for _, end := range ends[:min(len(ends), mostCompared)] {
		a := p.arm(end.dart)
		for _, v := range visits {
			if !v.isEnd && v.line != end.line && !p.runsAlong(a, v.dart) && !p.runsAlong(a, v.dart-1) &&
				(len(ends) == 1 && !p.isPin[p.at[end.dart]] || p.hasVertex(v, a)) {
				p.unite(end, v)
			}
		}
	}
}

// hasVertex reports whether a pass has the vertex of an arm, but for rounding.
func (p pieces) hasVertex(pass visit, end arm) bool {
	source := p.Lines[pass.line].Source
	for i := int(p.Place[pass.dart-2]); i <= int(math.Ceil(p.Place[pass.dart+1])); i++ {
		if p.sameVertex(end, arm{from: p.wrap.Apply(source.At(i))}) {
			return true
		}
	}
	return false
}

// joinIfApart joins the parts that share a vertex or a pipe here and would
// otherwise fall apart. Those that hold together anyway get lanes of their own.
func (p pieces) joinIfApart(visits []visit) {
	for i, a := range visits {
		for _, b := range visits[i+1 : min(len(visits), i+1+mostCompared)] {
			if p.parts.Find(a.line-p.first) != p.parts.Find(b.line-p.first) && (p.Own[a.dart] && p.Own[b.dart] || p.sharePort(a, b)) {
				p.unite(a, b)
			}
		}
	}
}

func (p pieces) sharePort(a, b visit) bool {
	ports := func(v visit) [2]cpipe.Port {
		if v.isEnd {
			return [2]cpipe.Port{p.DartPort[v.dart], p.DartPort[v.dart]}
		}
		return [2]cpipe.Port{p.DartPort[v.dart], p.DartPort[v.dart-1]}
	}
	x, y := ports(a), ports(b)
	return slices.Contains(x[:], y[0]) || slices.Contains(x[:], y[1])
}
