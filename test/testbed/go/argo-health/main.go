// Runs a health check in Argo CD's Lua interpreter, with no library that Argo CD withholds from a custom check.
// Reads {"script": "...", "object": {...}} and prints {"status": "...", "message": "..."}.
package main

import (
	"encoding/json"
	"log"
	"os"

	lua "github.com/yuin/gopher-lua"
)

func main() {
	var input struct {
		Script string
		Object any
	}
	check(json.NewDecoder(os.Stdin).Decode(&input))

	state := lua.NewState(lua.Options{SkipOpenLibs: true})
	for _, open := range []lua.LGFunction{lua.OpenBase, lua.OpenTable} {
		check(state.CallByParam(lua.P{Fn: state.NewFunction(open), Protect: true}))
	}
	state.SetGlobal("obj", toLua(state, input.Object))
	check(state.DoString(input.Script))

	health, isTable := state.Get(-1).(*lua.LTable)
	if !isTable {
		log.Fatal("the script returned no table")
	}
	fields := map[string]string{}
	health.ForEach(func(name, value lua.LValue) { fields[name.String()] = value.String() })
	check(json.NewEncoder(os.Stdout).Encode(fields))
}

func toLua(state *lua.LState, value any) lua.LValue {
	switch value := value.(type) {
	case map[string]any:
		table := state.NewTable()
		for name, member := range value {
			table.RawSetString(name, toLua(state, member))
		}
		return table
	case []any:
		table := state.NewTable()
		for _, item := range value {
			table.Append(toLua(state, item))
		}
		return table
	case string:
		return lua.LString(value)
	case float64:
		return lua.LNumber(value)
	case bool:
		return lua.LBool(value)
	default:
		return lua.LNil
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
