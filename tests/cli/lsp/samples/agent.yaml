interface:
  input:
    properties:
      topic: {type: string}
      parts: {type: array, items: {properties: {size: {type: integer}}}}
action_space:
  local_agents:
    - alias: writer
    - alias: critic
execution_policy:
  id: agf.loop
  config:
    steps:
      - agent: writer
        input_mapping: {about: parent.input.topic}
      - agent: critic
        input_mapping:
          text: writer.output.text
    exit_condition:
      args_match:
        critic.output.mark: {gte: 7}
