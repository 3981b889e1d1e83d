package lsp

import (
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// offers are the words that may stand at a cursor, the likeliest first. The editor picks by what has been typed.
type offers struct {
	*cursor
	markup protocol.MarkupKind
	items  []protocol.CompletionItem
	taken  map[offer]bool
	// incomplete asks the editor to come back at the next key.
	incomplete bool
}

// An offer is listed once. A constant and a function may share a name.
type offer struct {
	label      string
	isFunction bool
}

func (c *cursor) completions(markup protocol.MarkupKind) *protocol.CompletionList {
	o := &offers{cursor: c, markup: markup, items: []protocol.CompletionItem{}, taken: map[offer]bool{}}
	switch callee := c.callee(); {
	case c.inProse:
	case c.index == 0, c.index == 1 && c.before() == "subject":
		o.statements()
	case c.namesSomethingNew():
	case c.atDomain():
		o.helps(domainHelps(), protocol.CompletionItemKindClass)
	case c.atTemplate():
		o.helps(resolve.TemplateHelps(), protocol.CompletionItemKindClass)
	case c.in(syntax.Solve) && c.startsItem():
		for _, key := range engine.SolveKeys() {
			o.add(key, protocol.CompletionItemKindProperty, ofOption(key))
		}
	case callee != nil && callee.isDual():
		for _, constraint := range c.names.Constraints {
			if constraint.Name != nil {
				o.add(constraint.Name.Text, protocol.CompletionItemKindReference, c.ofConstraint(constraint.Name.Text))
			}
		}
	case c.index > 1 && endsOperand(c.token(c.index-1)) && c.before() != "if" && !c.startsLine():
		for _, word := range []string{"in", "for", "if", "and", "or"} {
			o.add(word, protocol.CompletionItemKindKeyword, nil)
		}
	default:
		o.operands(callee)
	}
	if c.index > 0 && c.statement.Broken && c.startsLine() && !c.inProse { // the line above may just be unfinished
		o.statements()
	}
	return &protocol.CompletionList{Items: o.items, IsIncomplete: o.incomplete}
}

func (c *cursor) namesSomethingNew() bool {
	return c.index == 1 && c.in(syntax.Let, syntax.Param, syntax.Report) && c.before() == string(c.statement.Keyword) ||
		c.in(syntax.Min, syntax.Max) && c.startsItem() || c.atParameter() || c.before() == "for"
}

func (o *offers) statements() {
	if o.index == 1 && o.before() == "subject" {
		o.add("to", protocol.CompletionItemKindKeyword, new(statementHelps[syntax.SubjectTo]))
		return
	}
	for _, word := range syntax.Keywords() {
		o.add(word, protocol.CompletionItemKindKeyword, new(statementHelps[syntax.Keyword(word)]))
	}
}

func (o *offers) operands(callee *cursor) {
	locals := o.locals()
	for k := range locals {
		l := locals[len(locals)-1-k]
		o.add(l.name.Text, protocol.CompletionItemKindVariable, o.ofLocal(l))
	}
	for _, name := range o.narrowed(o.names.InSight(o.statement)) {
		kind, origin := protocol.CompletionItemKindConstant, o.names.Origin(o.statement, name)
		switch {
		case origin == nil:
		case origin.Params != nil:
			kind = protocol.CompletionItemKindFunction
		case origin.Keyword != syntax.Let && origin.Keyword != syntax.Param:
			kind = protocol.CompletionItemKindVariable
		}
		o.add(name, kind, o.ofName(name))
	}
	if callee != nil {
		o.arguments(callee.meaning())
	}
	if o.helps(resolve.FunctionHelps(), protocol.CompletionItemKindFunction); o.in(syntax.Report) {
		o.helps([]resolve.Help{resolve.DualHelp()}, protocol.CompletionItemKindFunction)
	}
	o.add("not", protocol.CompletionItemKindKeyword, nil)
}

// narrowed keeps the list short for a model that a program wrote, by taking only names that start as the word does.
func (o *offers) narrowed(names []string) []string {
	const most = 1000
	if o.incomplete = len(names) > most; !o.incomplete {
		return names
	}
	typed := strings.ToLower(o.word.Text)
	names = slices.DeleteFunc(names, func(name string) bool { return !strings.HasPrefix(strings.ToLower(name), typed) })
	return names[:min(len(names), most)]
}

func (o *offers) arguments(callee *meaning) {
	if callee == nil {
		return
	}
	for _, name := range callee.arguments {
		if item := o.add(name, protocol.CompletionItemKindProperty, callee); item != nil && (o.word.Text == "" || o.after() != "=") {
			item.InsertText.Set(name + " = ")
		}
	}
}

func (o *offers) helps(helps []resolve.Help, kind protocol.CompletionItemKind) {
	for k, h := range helps {
		o.add(h.Name, kind, ofHelp(helps[k:], h.Name))
	}
}

// add returns nil for a word that is offered already.
func (o *offers) add(label string, kind protocol.CompletionItemKind, m *meaning) *protocol.CompletionItem {
	key := offer{label, kind == protocol.CompletionItemKindFunction}
	if o.taken[key] {
		return nil
	}
	o.taken[key] = true
	item := protocol.CompletionItem{Label: label, Kind: kind, SortText: protocol.NewOptional(fmt.Sprintf("%07d", len(o.items)))}
	if m != nil {
		if item.Detail.Set(strings.ReplaceAll(m.code, "\n", ", ")); m.prose != "" {
			item.Documentation = &protocol.MarkupContent{Kind: o.markup, Value: m.prose}
		}
	}
	o.items = append(o.items, item)
	return &o.items[len(o.items)-1]
}
