package reduce

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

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
		pieces := j.newPieces(lo, hi)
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
	// shortPartAt has, for each vertex of the parts with no edges, one of those.
	shortPartAt map[orb.Point]int32
}

func (j *joiner) newPieces(lo, hi int) pieces {
	p := pieces{j, flat.Count(hi - lo), int32(lo), map[orb.Point]int32{}}
	for part, line := range j.Lines[lo:hi] {
		for i := 0; i < line.Source.Len() && line.First == line.End; i++ {
			at := j.wrap.Apply(line.Source.At(i))
			if other, ok := p.shortPartAt[at]; ok {
				p.parts.Unite(other, int32(part))
			}
			p.shortPartAt[at] = int32(part)
		}
	}
	return p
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
				(len(ends) == 1 && !p.isPin[p.at[end.dart]] || p.shareVertex(end, v)) {
				p.unite(end, v)
			}
		}
	}
}

// joinIfApart joins the parts that share a vertex here and would otherwise fall
// apart. Those that hold together anyway get lanes of their own.
func (p pieces) joinIfApart(visits []visit) {
	for i, a := range visits {
		for _, b := range visits[i+1 : min(len(visits), i+1+mostCompared)] {
			if p.parts.Find(a.line-p.first) != p.parts.Find(b.line-p.first) && p.shareVertex(a, b) {
				p.unite(a, b)
			}
		}
	}
}

// shareVertex reports whether two visits have one input vertex, but for rounding,
// or vertices that are linked by parts with no length.
func (p pieces) shareVertex(a, b visit) bool {
	others := p.vertices(b)
	return slices.ContainsFunc(p.vertices(a), func(u orb.Point) bool {
		return slices.ContainsFunc(others, func(v orb.Point) bool {
			i, linksU := p.shortPartAt[u]
			k, linksV := p.shortPartAt[v]
			return p.samePoint(u, v) || linksU && linksV && p.parts.Find(i) == p.parts.Find(k)
		})
	})
}

// vertices returns the input vertices that went to the cluster of a visit.
func (p pieces) vertices(v visit) (points []orb.Point) {
	line := p.Lines[v.line]
	// They lie between the places of the clusters before and after.
	lo, hi := 0, line.Source.Len()-1
	if e := cpipe.Edge((v.dart + 1) / 2); e > line.First {
		lo = int(p.Place[2*e-2])
	}
	if v.dart%2 == 0 {
		hi = int(math.Ceil(p.Place[v.dart+1]))
	}
	for i := lo; i <= hi && len(points) < mostCompared; i++ {
		at := p.wrap.Apply(line.Source.At(i))
		if p.in.snap.ToSegment(at, p.Points[p.at[v.dart]], p.Points[p.at[v.dart]]) <= 2*p.in.Snap {
			points = append(points, at)
		}
	}
	return points
}
