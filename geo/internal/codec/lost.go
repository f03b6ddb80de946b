package codec

import "github.com/unlap/unlap/geo"

// LostMembers warns of the foreign members of features, which only GeoJSON can hold.
func LostMembers(notes *Notes, features []geo.Feature) {
	for i := range features {
		lostMembers(notes, features[i].Members, "")
		lostGeometryMembers(notes, &features[i].Geometry)
	}
}

// LostLayerMembers warns of the foreign members of a collection. Its name is
// only a label for the file.
func LostLayerMembers(notes *Notes, layer *geo.Layer) { lostMembers(notes, layer.Members, "name") }

func lostGeometryMembers(notes *Notes, g *geo.Geometry) {
	lostMembers(notes, g.Members, "")
	for i := range g.Parts {
		lostGeometryMembers(notes, &g.Parts[i])
	}
}

func lostMembers(notes *Notes, members geo.Value, except string) {
	for name := range members.All() {
		// A box can be made again, and the system has a warning of its own.
		if name != "bbox" && name != "crs" && name != except {
			notes.Name("the output has no place for these GeoJSON members: %s", name)
		}
	}
}

// NaNFilled warns if g lacks a Z or M that the output must give it.
func NaNFilled(notes *Notes, g *geo.Geometry, layout geo.Layout) {
	if Lacks(g, layout) != 0 {
		notes.Add("some positions lack the Z or M that others have; it is written as NaN")
	}
}
