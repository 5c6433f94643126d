const { init, setUser, wrapHandler } = require("kinglet/serverless");

init();

exports.handler = wrapHandler(async (event) => {
  const { id, user } = event.queryStringParameters ?? {};
  if (user) setUser({ id: user });
  if (id !== "1") throw new Error(`Order ${id} is missing`);
  return { statusCode: 200, body: JSON.stringify({ id }) };
});
