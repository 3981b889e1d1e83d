package syntax

import (
	"fmt"
	"strings"
)

// longestCompared bounds the quadratic work on one pair of words.
const longestCompared = 64

// Nearest returns the known word that word is most likely a misspelling of, or "" if none is close.
// Of two that are equally close, it returns the earlier.
func Nearest(word string, known []string) string {
	if len(word) > 4*longestCompared {
		return ""
	}
	typed := []rune(foldCase(word))
	best, bestDistance := "", min((len(typed)+1)/3, 3)+1
	for _, candidate := range known {
		if candidate == word || len(candidate) > 4*longestCompared {
			continue
		}
		letters := []rune(foldCase(candidate))
		if len(letters) > longestCompared || max(len(letters)-len(typed), len(typed)-len(letters)) >= bestDistance {
			continue
		}
		if distance := editDistance(typed, letters); distance < bestDistance {
			best, bestDistance = candidate, distance
		}
	}
	return best
}

// foldCase goes through upper case, which also joins look-alikes such as the micro sign and mu.
func foldCase(word string) string { return strings.ToLower(strings.ToUpper(word)) }

// editDistance counts insertions, deletions, replacements and swaps of neighbours. b has at most longestCompared letters.
func editDistance(a, b []rune) int {
	var rows [3][longestCompared + 1]int
	older, previous, current := &rows[0], &rows[1], &rows[2]
	for j := range previous {
		previous[j] = j
	}
	for i := range a {
		current[0] = i + 1
		for j := range b {
			replace := previous[j]
			if a[i] != b[j] {
				replace++
			}
			current[j+1] = min(replace, previous[j+1]+1, current[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				current[j+1] = min(current[j+1], older[j-1]+1)
			}
		}
		older, previous, current = previous, current, older
	}
	return previous[len(b)]
}

// Suggestion ends a message about an unknown word with the nearest known one, if any is near.
func Suggestion(word string, known []string) string {
	if nearest := Nearest(word, known); nearest != "" {
		return fmt.Sprintf("; did you mean `%s`?", nearest)
	}
	return ""
}

// SuggestionOrList falls back on listing what is known.
func SuggestionOrList(word string, known []string) string {
	const most = 16
	if text := Suggestion(word, known); text != "" || len(known) == 0 {
		return text
	}
	if len(known) > most {
		known = append(known[:most:most], "...")
	}
	return "; the choices are " + strings.Join(known, ", ")
}

// Plural counts things for a message.
func Plural(count int, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", count, many)
}
