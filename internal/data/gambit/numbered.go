package gambit

// numbered holds values by the numbers that a file gives them. Those mostly count its nodes or its lines,
// and then a list finds them without a hash or a cache miss.
type numbered[T any] struct {
	values []T
	// places and far hold 1 more than a value's place, for the numbers below the limit and for the others.
	places []int32
	far    map[int]int32
	limit  int
}

// newNumbered keeps the list's memory within the text's.
func newNumbered[T any](text []byte) numbered[T] {
	return numbered[T]{far: map[int]int32{}, limit: len(text) / 8}
}

func (n *numbered[T]) place(number int) int32 {
	switch {
	case number < len(n.places):
		return n.places[number]
	case number < n.limit:
		return 0
	}
	return n.far[number]
}

func (n *numbered[T]) get(number int) (value T, known bool) {
	if place := n.place(number); place > 0 {
		return n.values[place-1], true
	}
	return value, false
}

func (n *numbered[T]) set(number int, value T) {
	if place := n.place(number); place > 0 {
		n.values[place-1] = value
		return
	}
	if n.values = appendDoubling(n.values, value); number >= n.limit {
		n.far[number] = int32(len(n.values))
		return
	}
	if number >= len(n.places) {
		n.places = append(n.places, make([]int32, min(2*number+1, n.limit)-len(n.places))...)
	}
	n.places[number] = int32(len(n.values))
}

// appendDoubling copies and touches far less fresh memory than append, which grows a long list by a quarter.
func appendDoubling[T any](list []T, value T) []T {
	if len(list) == cap(list) {
		list = append(make([]T, 0, 2*len(list)+16), list...)
	}
	return append(list, value)
}
