state:
  topic: str
  score: {type: float}
nodes:
  write:
    type: llm
    variables:
      about: "🌱 {state.topic}"
      subject: "{state.topic}"
      last: '{state.draft}'
    state_key: draft
edges:
  - from: write
    condition: score < 0.8
