Answer: {description: A problem, content: {application/json: {schema: {$ref: '#/Problem'}}}}
Problem: {type: object, required: [title]}
